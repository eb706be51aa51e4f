using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace Aggregator.Formats;

public static partial class TimeZones
{
    public static DateTimeZone CentralEurope => DateTimeZoneProviders.Tzdb["Europe/Brussels"];

    /// <summary>A zone by its IANA or Windows name, or a fixed offset such as <c>+01:00</c>.</summary>
    public static DateTimeZone? Find(string id)
    {
        var zones = DateTimeZoneProviders.Tzdb;
        var name = zones.Ids.FirstOrDefault(known => known.Equals(id, StringComparison.OrdinalIgnoreCase))
            ?? NodaTime.TimeZones.TzdbDateTimeZoneSource.Default.WindowsToTzdbIds.GetValueOrDefault(id);
        if (name is not null)
        {
            return zones[name];
        }

        if (OffsetOf(id) is { } offset)
        {
            return DateTimeZone.ForOffset(Offset.FromTimeSpan(offset));
        }

        return null;
    }

    /// <summary>
    /// The zone that a header names. Publishers who write <c>MTU (CET)</c> follow summer time all the same.
    /// </summary>
    public static DateTimeZone? InHeader(string header)
    {
        // Most headers are one plain word, and then the zone database need not be loaded.
        if (header is "start" or "end" or "arrival" or "departure")
        {
            return null;
        }

        var words = ColumnName.Words(header);
        if (ZoneInHeader().Match(header) is { Success: true } match && Find(match.Value) is { } named)
        {
            return named;
        }

        if (words.Any(word => word is "cet" or "cest" or "mez"))
        {
            return CentralEurope;
        }

        if (words.Any(word => word is "eet" or "eest"))
        {
            return DateTimeZoneProviders.Tzdb["Europe/Athens"];
        }

        if (words.Any(word => word is "wet" or "bst"))
        {
            return DateTimeZoneProviders.Tzdb["Europe/London"];
        }

        if (words.Any(word => word is "utc" or "gmt"))
        {
            return DateTimeZone.Utc;
        }

        return null;
    }

    /// <summary>
    /// The offset of <c>+0100</c>, <c>UTC-5</c> or an abbreviation. Those with several meanings, such as CST, have
    /// none.
    /// </summary>
    public static TimeSpan? OffsetOf(string text)
    {
        if (NumericOffset().Match(text) is { Success: true } match)
        {
            return OffsetOf(match);
        }

        int? hours = text.ToUpperInvariant() switch
        {
            "Z" or "UT" or "UTC" or "GMT" or "WET" => 0,
            "CET" or "MEZ" or "BST" or "WEST" => 1,
            "CEST" or "MESZ" or "EET" => 2,
            "EEST" => 3,
            "EDT" => -4,
            "EST" or "CDT" => -5,
            "MDT" => -6,
            "MST" or "PDT" => -7,
            "PST" => -8,
            _ => null,
        };
        return hours is null ? null : TimeSpan.FromHours(hours.Value);
    }

    private static TimeSpan? OffsetOf(Match match)
    {
        int Number(string group) =>
            match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var offset = new TimeSpan(Number("hours"), Number("minutes"), 0);
        if (offset.TotalHours > 14)
        {
            return null;
        }

        return match.Groups["sign"].Value == "-" ? -offset : offset;
    }

    [GeneratedRegex(@"^(UTC|GMT)? ?(?<sign>[-+])(?<hours>[0-9]{1,2}):?(?<minutes>[0-5][0-9])?$")]
    private static partial Regex NumericOffset();

    [GeneratedRegex(@"(UTC|GMT) ?[-+][0-9:]+|[A-Z][a-z]+/[A-Z][A-Za-z_]+")]
    private static partial Regex ZoneInHeader();
}
