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
        return name is not null ? zones[name]
            : OffsetOf(id) is { } offset ? DateTimeZone.ForOffset(Offset.FromTimeSpan(offset))
            : null;
    }

    /// <summary>The zone that a header names. Publishers who write <c>MTU (CET)</c> follow summer time all the same.</summary>
    public static DateTimeZone? InHeader(string header)
    {
        // Most headers are one plain word, and then the zone database need not be loaded.
        if (header is "start" or "end" or "arrival" or "departure")
        {
            return null;
        }

        var words = ColumnName.Words(header);
        return ZoneInHeader().Match(header) is { Success: true } match && Find(match.Value) is { } named ? named
            : words.Any(word => word is "cet" or "cest" or "mez") ? CentralEurope
            : words.Any(word => word is "eet" or "eest") ? DateTimeZoneProviders.Tzdb["Europe/Athens"]
            : words.Any(word => word is "wet" or "bst") ? DateTimeZoneProviders.Tzdb["Europe/London"]
            : words.Any(word => word is "utc" or "gmt") ? DateTimeZone.Utc
            : null;
    }

    /// <summary>The offset of <c>+0100</c>, <c>UTC-5</c> or an abbreviation. Those with several meanings, such as CST, have none.</summary>
    public static TimeSpan? OffsetOf(string text)
    {
        if (NumericOffset().Match(text) is { Success: true } match)
        {
            var minutes = match.Groups["minutes"].Success
                ? int.Parse(match.Groups["minutes"].ValueSpan, CultureInfo.InvariantCulture)
                : 0;
            var offset = new TimeSpan(
                int.Parse(match.Groups["hours"].ValueSpan, CultureInfo.InvariantCulture),
                minutes,
                0
            );
            return offset.TotalHours > 14 ? null
                : match.Groups["sign"].Value == "-" ? -offset
                : offset;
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

    [GeneratedRegex(@"^(UTC|GMT)? ?(?<sign>[-+])(?<hours>[0-9]{1,2}):?(?<minutes>[0-5][0-9])?$")]
    private static partial Regex NumericOffset();

    [GeneratedRegex(@"(UTC|GMT) ?[-+][0-9:]+|[A-Z][a-z]+/[A-Z][A-Za-z_]+")]
    private static partial Regex ZoneInHeader();
}
