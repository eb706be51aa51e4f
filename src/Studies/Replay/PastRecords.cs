using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Studies.Replay;

/// <summary>Moves the records of a history folder up to the scenario, by whole weeks so that weekdays stay.</summary>
public static class PastRecords
{
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    /// <summary>The past prices of the last week before a start. Older ones are moved up by whole weeks too.</summary>
    public static List<PricePeriod> PricesBefore(DateTimeOffset start, IReadOnlyList<PricePeriod> past)
    {
        var earlier = past.Where(price => price.Start < start)
            .Select(price => price with { End = Times.Min(price.End, start) })
            .ToList();
        if (earlier.Count == 0)
        {
            return [];
        }

        var shift = WholeWeeks(earlier[^1].End, start);
        var oldest = start - PriceForecast.LookBack;
        return
        [
            .. earlier
                .Where(price => price.End + shift > oldest)
                .Select(price =>
                    price with
                    {
                        Start = Times.Max(price.Start + shift, oldest),
                        End = price.End + shift,
                    }
                ),
        ];
    }

    public static TimeSpan WholeWeeks(DateTimeOffset from, DateTimeOffset to) => Week * Math.Floor((to - from) / Week);
}
