using System.Text;
using System.Text.RegularExpressions;

namespace Aggregator.Formats;

/// <summary>Compares column names as people read them: without regard to case, spacing or punctuation.</summary>
internal static partial class ColumnName
{
    /// <summary><c>Max Power (kW)</c> gives <c>maxpowerkw</c>.</summary>
    public static string Key(string header)
    {
        var key = new StringBuilder();
        foreach (var c in header)
        {
            if (char.IsLetterOrDigit(c))
            {
                key.Append(char.ToLowerInvariant(c));
            }
        }

        return key.ToString();
    }

    /// <summary>Whether a header is that name, with or without a remark in brackets.</summary>
    public static bool Is(string header, string name) =>
        Key(header) == Key(name) || Key(WithoutRemark(header)) == Key(name);

    public static string WithoutRemark(string header) =>
        header.AsSpan().IndexOfAny('(', '[') is > 0 and var at ? header[..at] : header;

    /// <summary>
    /// <c>kWhDelivered</c> gives <c>kwh</c> and <c>delivered</c>; <c>HourUTC</c> gives <c>hour</c> and <c>utc</c>.
    /// </summary>
    public static string[] Words(string header)
    {
        // Read word by word, "K Wh" and "ConsumedkWh" would be watt hours. "PeakWh" is.
        var joined = SplitUnit()
            .Replace(header, unit =>
                $" {unit.Groups["prefix"].Value.ToLowerInvariant()}w{(unit.Groups["hours"].Success ? "h" : "")} "
            );
        return [.. Word().Matches(joined).Select(match => match.Value.ToLowerInvariant())];
    }

    [GeneratedRegex(
        @"((?<!\p{L})(?<prefix>[kKmM])|(?<![Pp]ea|[Bb]ul|[Ww]or)(?<prefix>k)(?=W))"
            + @"[ _]?[wW](?<hours>[ _·-]?[hH](rs?|e)?)?(?!\p{L})"
    )]
    private static partial Regex SplitUnit();

    [GeneratedRegex(@"[kKM]W[hH]?(?!\p{Ll})|\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|[0-9]+")]
    private static partial Regex Word();
}
