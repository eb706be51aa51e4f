using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Aggregator.Formats;

/// <summary>
/// A number as written. Most can be read in one way only; <c>1,234</c> and <c>1.234</c> can be read in both.
/// </summary>
/// <param name="WithPoint">Its value where the decimal mark is a point, or null where it is then no number.</param>
/// <param name="Unit">What stands before or after the digits.</param>
internal readonly partial record struct NumberText(double? WithPoint, double? WithComma, string Unit)
{
    /// <summary>The decimal mark that this number proves, if any.</summary>
    public DecimalMark? Evidence =>
        (WithPoint, WithComma) switch
        {
            (not null, null) => DecimalMark.Point,
            (null, not null) => DecimalMark.Comma,
            _ => null,
        };

    public static NumberText Parse(ReadOnlySpan<char> cell)
    {
        var match = Parts().Match(WithLeadingMinus(Plain(cell)));
        if (!match.Success)
        {
            return new(null, null, "");
        }

        var sign = match.Groups["sign"].Value;
        var digits = match.Groups["digits"].Value;
        var exponent = match.Groups["exponent"].Value;
        return new(Value(digits), Value(SwapMarks(digits)), match.Groups["unit"].Value.Trim());

        double? Value(string number)
        {
            if (!Grouped().IsMatch(number))
            {
                return null;
            }

            var bare = sign + Groupers().Replace(number, "") + exponent;
            var isNumber = double.TryParse(bare, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
            return isNumber && double.IsFinite(value) ? value : null;
        }
    }

    /// <summary>
    /// The quick way, for up to 15 digits with at most one decimal mark. It rounds as
    /// <see cref="double.Parse(string)"/> does.
    /// </summary>
    /// <param name="mightBeGrouped">Whether the mark could also stand between thousands.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParsePlain(ReadOnlySpan<char> cell, out double value, out char mark, out bool mightBeGrouped)
    {
        var digits = cell is ['-', ..] ? cell[1..] : cell;
        var whole = 0L;
        var scale = 1L;
        value = 0;
        mark = '\0';
        mightBeGrouped = false;
        foreach (var c in digits)
        {
            if (char.IsAsciiDigit(c))
            {
                whole = (whole * 10) + (c - '0');
                scale = mark == '\0' ? 1 : scale * 10;
            }
            else if (c is '.' or ',' && mark == '\0')
            {
                mark = c;
            }
            else
            {
                return false;
            }
        }

        value = (digits.Length < cell.Length ? -whole : whole) / (double)scale;
        mightBeGrouped = scale == 1000 && digits.Length is >= 5 and <= 7 && digits[0] != '0';
        return digits.Length <= 15 && digits.Length > (mark == '\0' ? 0 : 1);
    }

    /// <summary>
    /// Replaces full-width characters, typographic minus signs and unusual spaces with the plain ones.
    /// </summary>
    public static string Plain(ReadOnlySpan<char> cell) => string.Concat(cell.ToString().Select(Plain));

    private static char Plain(char c) =>
        c switch
        {
            >= '！' and <= '～' => (char)(c - '！' + '!'),
            '−' or '–' => '-',
            '’' => '\'',
            _ => char.IsWhiteSpace(c) ? ' ' : c,
        };

    /// <summary>Accountants write a negative number as <c>(12)</c> or <c>12-</c>.</summary>
    private static string WithLeadingMinus(string text) =>
        text switch
        {
            ['(', .., ')'] => $"-{text[1..^1]}",
            [.., >= '0' and <= '9', '-'] => $"-{text[..^1]}",
            _ => text,
        };

    private static string SwapMarks(string digits) => string.Concat(digits.Select(SwapMark));

    private static char SwapMark(char c) =>
        c switch
        {
            '.' => ',',
            ',' => '.',
            _ => c,
        };

    [GeneratedRegex(
        @"^'?(?<sign>[-+]?)\p{Sc}? ?(?<sign>[-+])?(?<digits>[0-9.,]+(?:[ '][0-9][0-9.,]*)*)"
            + @"(?<exponent>[eE][-+]?[0-9]{1,3})?(?<unit>[^0-9]*)$"
    )]
    private static partial Regex Parts();

    [GeneratedRegex(@"^([0-9]*|[1-9][0-9]{0,2}([, '][0-9]{3})+)(\.[0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex("[, ']")]
    private static partial Regex Groupers();
}
