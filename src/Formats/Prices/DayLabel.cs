using System.Globalization;
using System.Text.RegularExpressions;

namespace Aggregator.Formats.Prices;

/// <summary>
/// A period's place within its day, as labelled. Whether that is on the clock or counted from midnight is for
/// <see cref="LabelledDay"/> to find.
/// </summary>
/// <param name="Minutes">The end less the start, which is not positive where the clock wraps or goes back.</param>
/// <param name="Mark">What tells the two repeated hours apart: <c>a</c>, <c>b</c> or nothing.</param>
internal readonly partial record struct DayLabel(int StartMinute, int Minutes, string Mark)
{
    public int Hour => StartMinute / 60;

    /// <summary>Reads <c>00-01</c>, <c>24-25</c>, <c>00:00 - 00:15</c> or <c>02a:45-02b:00</c>.</summary>
    public static DayLabel? OfRange(ReadOnlySpan<char> cell)
    {
        var match = RangePattern().Match(NumberText.Plain(cell));
        if (!match.Success)
        {
            return null;
        }

        var start = (60 * Number(match, "from")) + Number(match, "fromMinute");
        var end = (60 * Number(match, "to")) + Number(match, "toMinute");

        // Some publishers write the last minute within a period as its end.
        end += end % 15 == 14 ? 1 : 0;
        return new(start, end - start, MarkOf(match));
    }

    /// <summary>Reads <c>7</c>, <c>2A</c>, <c>2*</c>, or the hour of <c>07:00</c>.</summary>
    public static (int Number, string Mark)? NumberOf(ReadOnlySpan<char> cell) =>
        NumberPattern().Match(NumberText.Plain(cell)) is { Success: true } match
            ? (Number(match, "number"), MarkOf(match))
            : null;

    private static int Number(Match match, string group) =>
        match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static string MarkOf(Match match) =>
        match.Groups["mark"].Value switch
        {
            "" => "",
            "a" or "A" => "a",
            _ => "b",
        };

    [GeneratedRegex(
        """
            ^(?<from>[01]?[0-9]|2[0-4])(?<mark>[abAB])?([:.](?<fromMinute>[0-5][0-9])(:00)?)?
            \ *-\ *
            (?<to>[01]?[0-9]|2[0-5])[abAB]?([:.](?<toMinute>[0-5][0-9])(:[0-5][0-9])?)?$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex RangePattern();

    [GeneratedRegex(@"^(?<number>[0-9]{1,3})(\.0|(:00){0,2}) ?(?<mark>[abABX*])?$", RegexOptions.ExplicitCapture)]
    private static partial Regex NumberPattern();
}
