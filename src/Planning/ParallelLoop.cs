using System.Collections.Concurrent;

namespace Aggregator.Planning;

/// <summary>Loops that use all cores where there is enough to do.</summary>
internal static class ParallelLoop
{
    // Below this many steps in all, waking another thread costs more than it saves.
    private const long WorthSharing = 100_000;

    /// <summary>Does independent items of about so many steps each, on all cores if there is enough to do.</summary>
    public static void For(int count, int stepsEach, Action<int> item) => ForRanges(count, stepsEach, (first, end) =>
        {
            for (var index = first; index < end; index++)
            {
                item(index);
            }
        });

    /// <summary>The same for work that keeps buffers from one item to the next.</summary>
    public static void ForRanges(int count, int stepsEach, Action<int, int> range)
    {
        if ((long)count * stepsEach < WorthSharing)
        {
            range(0, count);
        }
        else
        {
            Parallel.ForEach(Partitioner.Create(0, count), part => range(part.Item1, part.Item2));
        }
    }
}
