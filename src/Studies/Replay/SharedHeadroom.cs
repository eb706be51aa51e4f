using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Replay;

/// <summary>The headroom of one tree's feeders at a moment, and its max-min fair division among cars.</summary>
internal sealed class SharedHeadroom
{
    private readonly FeederTree _tree;
    private readonly Queue<HeadroomPeriod>[] _periods;

    public SharedHeadroom(IReadOnlyList<Feeder> feeders, DateTimeOffset start, DateTimeOffset end)
    {
        _tree = new(feeders);
        _periods = Array.ConvertAll(_tree.Feeders, feeder => new Queue<HeadroomPeriod>(
            Headroom.Sweep(feeder, start, end)
        ));
    }

    /// <summary>Moves on to a time before the end, and says when a headroom may next change.</summary>
    public DateTimeOffset MoveTo(DateTimeOffset now)
    {
        var next = DateTimeOffset.MaxValue;
        foreach (var ofFeeder in _periods)
        {
            while (ofFeeder.Peek().End <= now)
            {
                ofFeeder.Dequeue();
            }

            next = Times.Min(next, ofFeeder.Peek().End);
        }

        return next;
    }

    /// <summary>
    /// A power for each car. Cars are admitted by their order while their minimum powers fit. Then, from the leaves to
    /// the root, each feeder that would be overloaded cuts the strongest cars below it to one level.
    /// </summary>
    public Power[] Share(IReadOnlyList<Session> cars)
    {
        var powers = new Power[cars.Count];
        var below = Admit(cars, powers);
        for (var feeder = _tree.Count - 1; feeder >= 0; feeder--)
        {
            if (below[feeder] is { } sharing && _periods[feeder].Peek().Most is { } most)
            {
                CutToFit(most, sharing, cars, powers);
            }
        }

        return powers;
    }

    /// <summary>Gives each car that fits its full power, and lists it at every feeder above it.</summary>
    private List<int>?[] Admit(IReadOnlyList<Session> cars, Power[] powers)
    {
        var below = new List<int>?[_tree.Count];
        var left = Array.ConvertAll(_periods, ofFeeder => ofFeeder.Peek().Most ?? new Power(long.MaxValue));
        for (var car = 0; car < cars.Count; car++)
        {
            var own = _tree.IndexOf(cars[car].FeederId);
            if (!Fits(cars[car].MinPower, own, left))
            {
                continue;
            }

            powers[car] = cars[car].MaxPower;
            for (var feeder = own; feeder != FeederTree.None; feeder = _tree.Parents[feeder])
            {
                left[feeder] -= cars[car].MinPower;
                (below[feeder] ??= []).Add(car);
            }
        }

        return below;
    }

    private bool Fits(Power power, int feeder, Power[] left)
    {
        while (feeder != FeederTree.None && power <= left[feeder])
        {
            feeder = _tree.Parents[feeder];
        }

        return feeder == FeederTree.None;
    }

    /// <summary>Finds the highest level that fits by bisection. No car goes below its minimum power.</summary>
    private static void CutToFit(Power most, List<int> sharing, IReadOnlyList<Session> cars, Power[] powers)
    {
        var ranges = sharing.ConvertAll(car => (Least: cars[car].MinPower.Milliwatts, Most: powers[car].Milliwatts));
        var tooHigh = ranges.Max(range => range.Most);
        if (TotalAt(tooHigh) <= most.Milliwatts)
        {
            return;
        }

        var level = 0L;
        while (level + 1 < tooHigh)
        {
            var middle = (level + tooHigh) / 2;
            if (TotalAt(middle) <= most.Milliwatts)
            {
                level = middle;
            }
            else
            {
                tooHigh = middle;
            }
        }

        foreach (var (car, range) in sharing.Zip(ranges))
        {
            powers[car] = new(Math.Clamp(level, range.Least, range.Most));
        }

        long TotalAt(long milliwatts)
        {
            var total = 0L;
            foreach (var range in ranges)
            {
                total += Math.Clamp(milliwatts, range.Least, range.Most);
            }

            return total;
        }
    }
}
