using System.Text.RegularExpressions;
using NodaTime;
using NodaTime.Text;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>ISO 8601 durations as OpenADR uses them: never negative, and <c>P9999Y</c> for "for ever".</summary>
internal static partial class EventDurations
{
    // No date can take 9999 more years, so anything longer than this has no end.
    private const int LongestYears = 200;

    private static readonly Period Forever = Period.FromYears(9999);

    /// <exception cref="FormatException">It is no duration, or a negative one.</exception>
    public static Period Parse(string text)
    {
        try
        {
            var shortened = CountBeyondInt32().Replace(DigitsBeyondNanoseconds().Replace(text, ""), "999999999");
            var parsed = PeriodPattern.NormalizingIso.Parse(shortened);
            if (!parsed.Success || text.AsSpan().ContainsAny('-', ','))
            {
                throw new FormatException("a duration is not of the form PT15M");
            }

            return parsed.Value.Normalize();
        }
        catch (OverflowException)
        {
            return Forever;
        }
    }

    /// <summary>The end, to the millisecond, or <see cref="DateTimeOffset.MaxValue"/> where there is none.</summary>
    public static DateTimeOffset After(this Period duration, DateTimeOffset start)
    {
        var years = duration.Years + (duration.Months / 12.0) + (duration.Days / 365.0);
        if (years > LongestYears || start.Year > 9000)
        {
            return DateTimeOffset.MaxValue;
        }

        var fixedPart = duration - Period.FromYears(duration.Years) - Period.FromMonths(duration.Months);
        return start
            .AddMonths((duration.Years * 12) + duration.Months)
            .AddMilliseconds(Math.Round(fixedPart.ToDuration().TotalMilliseconds));
    }

    // Noda Time refuses some such counts. Nine digits of any of these units are for ever as well.
    [GeneratedRegex("[1-9][0-9]{9,}(?=[YMWDH])")]
    private static partial Regex CountBeyondInt32();

    // Noda Time refuses them, and a server that prints a double may write them.
    [GeneratedRegex(@"(?<=\.[0-9]{9})[0-9]+")]
    private static partial Regex DigitsBeyondNanoseconds();
}
