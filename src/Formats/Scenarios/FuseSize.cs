using System.Globalization;
using System.Text.RegularExpressions;
using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

public static partial class FuseSize
{
    internal const double VoltsToNeutral = 230;

    /// <summary>
    /// Reads <c>44kW</c>, or phases and amperes as in <c>3x63A</c>. A bare number or a bare current could mean either.
    /// </summary>
    public static Power Parse(string size) =>
        Kilowatts(size) is { } kilowatts
            ? Power.FromKilowatts(kilowatts)
            : throw new BadInputException(
                $"--fuse: write {FileFault.Quote(size)} as phases and amperes, like 3x63A, or as a power, like 44kW."
            );

    /// <summary>Null for a text that is neither.</summary>
    public static double? Kilowatts(ReadOnlySpan<char> size)
    {
        var match = Pattern().Match(NumberText.Plain(size).Replace(" ", "", StringComparison.Ordinal));
        if (!match.Success)
        {
            return null;
        }

        double Number(string group) =>
            double.Parse(match.Groups[group].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        return match.Groups["kw"].Success ? Number("kw") : Number("phases") * Number("amperes") * VoltsToNeutral / 1000;
    }

    [GeneratedRegex(
        @"^((?<phases>[123])[x×*](?<amperes>[0-9]{1,5})A?|(?<kw>[0-9]{1,7}([.,][0-9]{1,2})?)kW)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Pattern();
}
