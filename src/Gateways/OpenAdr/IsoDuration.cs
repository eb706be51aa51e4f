using System.Globalization;
using System.Text.RegularExpressions;
using Aggregator.Formats;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>An ISO 8601 duration. Months are kept apart because their length depends on the start.</summary>
public readonly partial record struct IsoDuration(double Months, double Seconds)
{
    // OpenADR writes "for ever" as P9999Y, which no date can be added to.
    private const double ForeverYears = 200;

    public bool IsZero => Months == 0 && Seconds == 0;

    /// <exception cref="FormatException">It is no duration, or a negative one.</exception>
    public static IsoDuration Parse(string text)
    {
        var match = Pattern().Match(text);
        double Part(int group) =>
            match.Groups[group].Success ? double.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return match.Success
            ? new(
                (Part(1) * 12) + Part(2),
                (((Part(3) * 7) + Part(4)) * 86_400) + (Part(5) * 3600) + (Part(6) * 60) + Part(7)
            )
            : throw new FormatException("a duration is not of the form PT15M");
    }

    public DateTimeOffset After(DateTimeOffset start) =>
        (Months / 12) + (Seconds / 86_400 / 365) > ForeverYears || start.Year > 9000
            ? DateTimeOffset.MaxValue
            : start.AddMonths((int)Months).AddMilliseconds(Math.Round(Seconds * 1000));

    [GeneratedRegex(
        @"^P(?=T?[0-9])(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)W)?(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]+)?)S)?)?$"
    )]
    private static partial Regex Pattern();
}
