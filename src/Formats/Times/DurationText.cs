using System.Globalization;
using System.Text.RegularExpressions;

namespace Aggregator.Formats;

/// <summary>
/// A length of time that shows its own units: <c>26:30</c>, <c>1 day, 2:30:00</c>, <c>26h 30m</c> or <c>PT26H30M</c>.
/// </summary>
/// <remarks>A NodaTime pattern takes one exact spelling, and exports mix units, languages and decimal marks.</remarks>
internal static partial class DurationText
{
    public static double? Hours(ReadOnlySpan<char> cell)
    {
        var match = Pattern().Match(NumberText.Plain(cell));
        double Part(string name) =>
            match.Groups[name] is { Success: true } part
                ? double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
                : 0;
        return match.Success
            ? (24 * Part("days")) + Part("hours") + (Part("minutes") / 60) + (Part("seconds") / 3600)
            : null;
    }

    [GeneratedRegex(
        """
            ^(?=.*[0-9])P?
            ((?<days>[0-9]{1,4})(\ ?(d|days?|tage?),?\ *|[.:](?=[0-9]+:[0-9]+:)))?T?
            (   (?<hours>[0-9]{1,5}):(?<minutes>[0-5][0-9])(:(?<seconds>[0-5][0-9]([.,][0-9]+)?))?(\ ?h)?
              | ((?<hours>[0-9]{1,5}([.,][0-9]+)?)\ ?(h|hrs?|hours?|std\.?),?\ *)?
                ((?<minutes>[0-9]{1,7})\ ?(m|mins?\.?|minutes?),?\ *)?
                ((?<seconds>[0-9]{1,9}([.,][0-9]+)?)\ ?(s|secs?|seconds?))?
            )$
            """,
        RegexOptions.IgnorePatternWhitespace
            | RegexOptions.IgnoreCase
            | RegexOptions.ExplicitCapture
            | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();
}
