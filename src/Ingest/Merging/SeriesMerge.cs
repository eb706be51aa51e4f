using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>Lays one message's periods over a series, so that at each instant the newest holds.</summary>
internal static class SeriesMerge
{
    private static readonly Comparer<SeriesPeriod> EndsBefore = Comparer<SeriesPeriod>.Create(
        (held, offered) => held.End < offered.Start ? -1 : 1
    );

    /// <summary>
    /// Splices a period into a series that is in order and without overlaps, and stays so. Neighbours that say the same
    /// are joined, so the result shows no trace of the order in which messages came.
    /// </summary>
    /// <returns>Whether the series changed.</returns>
    public static bool Apply(List<SeriesPeriod> series, SeriesPeriod offered)
    {
        // Only the periods that it overlaps or touches can change, so a long series costs no more than a short one.
        var first = ~series.BinarySearch(offered, EndsBefore);
        var last = first;
        while (last < series.Count && series[last].Start <= offered.End)
        {
            last++;
        }

        var held = series[first..last];
        var merged = Merge(held, [offered]);
        if (merged.SequenceEqual(held))
        {
            return false;
        }

        series.RemoveRange(first, held.Count);
        series.InsertRange(first, merged);
        return true;
    }

    private static List<SeriesPeriod> Merge(List<SeriesPeriod> held, List<SeriesPeriod> offered)
    {
        List<SeriesPeriod> merged = new(held.Count + offered.Count);
        var nextHeld = 0;
        var nextOffered = 0;
        var from = DateTimeOffset.MinValue;
        while (nextHeld < held.Count || nextOffered < offered.Count)
        {
            var old = held.ElementAtOrDefault(nextHeld);
            var fresh = offered.ElementAtOrDefault(nextOffered);
            var until = Times.Min(NextEdge(old, from), NextEdge(fresh, from));
            var winner = Winner(old?.Start <= from ? old : null, fresh?.Start <= from ? fresh : null);
            if (winner is not null)
            {
                Append(merged, winner with { Start = from, End = until });
            }

            from = until;
            nextHeld += old?.End <= from ? 1 : 0;
            nextOffered += fresh?.End <= from ? 1 : 0;
        }

        return merged;
    }

    private static SeriesPeriod? Winner(SeriesPeriod? held, SeriesPeriod? offered)
    {
        if (held is null || offered is null)
        {
            return held ?? offered;
        }

        return offered.Beats(held) ? offered : held;
    }

    private static DateTimeOffset NextEdge(SeriesPeriod? period, DateTimeOffset after)
    {
        if (period is null)
        {
            return DateTimeOffset.MaxValue;
        }

        return period.Start > after ? period.Start : period.End;
    }

    private static void Append(List<SeriesPeriod> periods, SeriesPeriod next)
    {
        if (periods is [.., var last] && last.End == next.Start && !last.Beats(next) && !next.Beats(last))
        {
            periods[^1] = last with { End = next.End };
        }
        else
        {
            periods.Add(next);
        }
    }
}
