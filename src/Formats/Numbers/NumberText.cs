using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Aggregator.Formats;

/// <summary>A number as written. Most can be read in one way only; <c>1,234</c> and <c>1.234</c> can be read in both.</summary>
/// <param name="WithPoint">Its value where the decimal mark is a point, or null where it is then no number.</param>
/// <param name="Unit">What stands before or after the digits.</param>
public readonly partial record struct NumberText(double? WithPoint, double? WithComma, string Unit)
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
        var match = Parts()
            .Match(
                Plain(cell) switch
                {
                    // Accountants' ways to write a negative number.
                    ['(', .. var amount, ')'] => $"-{amount}",
                    [.., >= '0' and <= '9', '-'] and [.. var amount, _] => $"-{amount}",
                    var text => text,
                }
            );
        if (!match.Success)
        {
            return new(null, null, "");
        }

        var (sign, digits, exponent) = (
            match.Groups["sign"].Value,
            match.Groups["digits"].Value,
            match.Groups["exponent"].Value
        );
        double? Value(string number) =>
            Grouped().IsMatch(number)
            && double.TryParse(
                sign + Groupers().Replace(number, "") + exponent,
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var value
            )
            && double.IsFinite(value)
                ? value
                : null;

        var swapped = string.Concat(
            digits.Select(c =>
                c switch
                {
                    '.' => ',',
                    ',' => '.',
                    _ => c,
                }
            )
        );
        return new(Value(digits), Value(swapped), match.Groups["unit"].Value.Trim());
    }

    /// <summary>The quick way, for up to 15 digits with at most one decimal mark. It rounds as <see cref="double.Parse(string)"/> does.</summary>
    /// <param name="mightBeGrouped">Whether the mark could also stand between thousands.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParsePlain(ReadOnlySpan<char> cell, out double value, out char mark, out bool mightBeGrouped)
    {
        var digits = cell is ['-', ..] ? cell[1..] : cell;
        var (whole, scale) = (0L, 1L);
        (value, mark, mightBeGrouped) = (0, '\0', false);
        foreach (var c in digits)
        {
            if (char.IsAsciiDigit(c))
            {
                (whole, scale) = ((whole * 10) + (c - '0'), mark == '\0' ? 1 : scale * 10);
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

    /// <summary>Replaces full-width characters, typographic minus signs and unusual spaces with the plain ones.</summary>
    public static string Plain(ReadOnlySpan<char> cell) =>
        string.Concat(
            cell.ToString()
                .Select(c =>
                    c switch
                    {
                        >= '！' and <= '～' => (char)(c - '！' + '!'),
                        '−' or '–' => '-',
                        '’' => '\'',
                        _ => char.IsWhiteSpace(c) ? ' ' : c,
                    }
                )
        );

    [GeneratedRegex(
        @"^'?(?<sign>[-+]?)\p{Sc}? ?(?<sign>[-+])?(?<digits>[0-9.,]+(?:[ '][0-9][0-9.,]*)*)(?<exponent>[eE][-+]?[0-9]{1,3})?(?<unit>[^0-9]*)$"
    )]
    private static partial Regex Parts();

    [GeneratedRegex(@"^([0-9]*|[1-9][0-9]{0,2}([, '][0-9]{3})+)(\.[0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex("[, ']")]
    private static partial Regex Groupers();
}
