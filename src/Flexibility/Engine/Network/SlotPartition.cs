namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The slots grouped into periods: the ranges whose energy a question is about. Each period is a vertex above the
/// root's slots, so energy moves freely within one. Usually every slot is a period of its own.
/// </summary>
internal sealed class SlotPartition
{
    private readonly int[] _edges;
    private readonly int[] _periodOfSlot;

    private SlotPartition(int[] edges)
    {
        _edges = edges;
        _periodOfSlot = new int[edges[^1]];
        for (var period = 0; period < Count; period++)
        {
            _periodOfSlot.AsSpan(First(period)..End(period)).Fill(period);
        }
    }

    public int Count => _edges.Length - 1;

    public IEnumerable<int> All => Enumerable.Range(0, Count);

    public static SlotPartition Between(Horizon horizon, IReadOnlyList<int>? edges = null)
    {
        if (edges is null)
        {
            return new([.. Enumerable.Range(0, horizon.Count + 1)]);
        }

        var spansHorizon = edges.Count >= 2 && edges[0] == 0 && edges[^1] == horizon.Count;
        var rises = edges.Zip(edges.Skip(1)).All(pair => pair.First < pair.Second);
        if (!spansHorizon || !rises)
        {
            throw new ArgumentException($"The edges must rise from 0 to {horizon.Count}.", nameof(edges));
        }

        return new([.. edges]);
    }

    /// <summary>A period for each target, and one for each slot that they leave free.</summary>
    public static SlotPartition Around(Horizon horizon, IReadOnlyList<Target> targets)
    {
        List<int> edges = [];
        var next = 0;
        foreach (var target in targets)
        {
            if (target.FirstSlot < next || target.EndSlot <= target.FirstSlot || target.EndSlot > horizon.Count)
            {
                throw new ArgumentException(
                    $"The target from slot {target.FirstSlot} to {target.EndSlot} "
                        + "is empty, out of order or outside the horizon.",
                    nameof(targets)
                );
            }

            edges.AddRange(Enumerable.Range(next, target.FirstSlot - next + 1));
            next = target.EndSlot;
        }

        return new([.. edges, .. Enumerable.Range(next, horizon.Count - next + 1)]);
    }

    public int First(int period) => _edges[period];

    public int End(int period) => _edges[period + 1];

    public int Of(int slot) => _periodOfSlot[slot];

    public IEnumerable<int> SlotsOf(int period) => Enumerable.Range(First(period), End(period) - First(period));

    /// <summary>Answers a question for each period in turn, and reports the fraction done.</summary>
    public T[] Map<T>(Func<int, T> answer, Action<double> report)
    {
        var answers = new T[Count];
        for (var period = 0; period < Count; period++)
        {
            answers[period] = answer(period);
            report((period + 1.0) / Count);
        }

        return answers;
    }
}
