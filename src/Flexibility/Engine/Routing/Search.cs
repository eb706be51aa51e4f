using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Breadth-first search of the residual network from the sources, for all slots at once.
/// </summary>
/// <remarks>
/// Only cars and periods link slots, so a level counts those on the way. A car is reached if it charges in a
/// reached slot, since it could give that up, and it then reaches every slot in which it has room. Within a slot, reach
/// spreads up the tree where arcs can rise and down where they can fall. Each of these is one vector operation.
/// </remarks>
internal sealed class Search(Flow flow)
{
    private readonly SlotSets _reached = new(flow.Network.Nodes, flow.Network.Slots);
    private readonly List<Level> _levels = [];
    private readonly Level?[] _periodLevels = new Level?[flow.Network.Periods.Count];

    public ScopeTree Tree { get; } = new(flow.Network);

    /// <summary>All cars, each within its node's segment.</summary>
    public int[] CarOrder { get; } = [.. Enumerable.Range(0, flow.Network.Cars.Length)];

    public int LevelCount { get; private set; }

    /// <summary>Whether any car of the scope was a sink.</summary>
    public bool SawCarSink { get; private set; }

    public Level this[int level] => _levels[level];

    public CarEnumerator CarsOf(Scope scope) => new(scope.Segments, CarOrder);

    /// <summary>The slots in which the last search reached a place.</summary>
    public SlotSet Reached(int place) => _reached[place];

    public Level? LevelOfPeriod(int period) => _periodLevels[period];

    public bool ReachedPeriod(int period) => _periodLevels[period] is not null;

    /// <summary>Finds all that the sources reach, and drops the other cars from the scope.</summary>
    public void Run(Scope scope, Wishes wishes)
    {
        Tree.Build(scope);
        _reached.ClearFirst(Tree.Count);
        LevelCount = 0;
        var level = NextLevel();
        ReachSources(level, wishes);
        while (SpreadThroughTree(level))
        {
            var previous = level;
            level = NextLevel();
            ReachCars(previous, level);
            ReachPeriods(previous, level);
        }

        DropUnreached(scope, level);
    }

    private Level NextLevel()
    {
        if (LevelCount == _levels.Count)
        {
            _levels.Add(new(flow.Network, LevelCount == 0 ? null : _levels[^1]));
        }

        _levels[LevelCount].Clear(Tree.Count);
        return _levels[LevelCount++];
    }

    private void ReachSources(Level level, Wishes wishes)
    {
        var (order, cars, carWishes) = (CarOrder, flow.Cars, wishes.Cars);
        var signs = 0L;
        for (var place = 0; place < Tree.Count; place++)
        {
            var (next, end) = (Tree.Places[place].CarStart, Tree.Places[place].CarEnd);
            var offered = level.Offered(place);
            level.CarStarts[place] = next;
            for (var index = next; index < end; index++)
            {
                var car = order[index];
                signs |= carWishes[car];
                if (carWishes[car] > flow.Tolerance)
                {
                    order[index] = order[next];
                    order[next++] = car;
                    offered.AddAll(cars.WithRoom(car));
                }
            }

            level.CarEnds[place] = next;
        }

        SawCarSink = signs < 0;
        for (var period = 0; period < _periodLevels.Length; period++)
        {
            _periodLevels[period] = null;
            if (wishes.Periods[period] < 0)
            {
                ReachPeriod(period, level);
            }
        }
    }

    private void ReachPeriods(Level previous, Level level)
    {
        var frontier = previous.Frontier(0);
        var canRise = flow.Nodes.CanRise(Network.Root);
        for (var slot = frontier.NextCommon(canRise, 0); slot >= 0; slot = frontier.NextCommon(canRise, slot + 1))
        {
            if (flow.Network.Periods.Of(slot) is var period && !ReachedPeriod(period))
            {
                ReachPeriod(period, level);
            }
        }
    }

    private void ReachPeriod(int period, Level level)
    {
        _periodLevels[period] = level;
        for (var slot = flow.Network.Periods.First(period); slot < flow.Network.Periods.End(period); slot++)
        {
            level.Frontier(0).Put(slot, flow.Nodes.CanFall(Network.Root).Has(slot));
        }
    }

    private void ReachCars(Level previous, Level level)
    {
        var (order, cars) = (CarOrder, flow.Cars);
        for (var place = 0; place < Tree.Count; place++)
        {
            var (next, end) = (previous.CarEnds[place], Tree.Places[place].CarEnd);
            var frontier = previous.Frontier(place);
            if (!frontier.IsEmpty)
            {
                var offered = level.Offered(place);
                for (var index = next; index < end; index++)
                {
                    var car = order[index];
                    if (cars.InUse(car).Meets(frontier))
                    {
                        order[index] = order[next];
                        order[next++] = car;
                        offered.AddAll(cars.WithRoom(car));
                    }
                }
            }

            level.CarEnds[place] = next;
        }
    }

    /// <returns>Whether the level reached anything new.</returns>
    private bool SpreadThroughTree(Level level)
    {
        var (places, nodes) = (Tree.Places, flow.Nodes);
        for (var place = Tree.Count - 1; place >= 0; place--)
        {
            level.Frontier(place).AddAll(level.Offered(place));
            if (place > 0)
            {
                level.Frontier(places[place].Parent).AddCommon(level.Frontier(place), nodes.CanRise(places[place].Node));
            }
        }

        var grew = false;
        for (var place = 0; place < Tree.Count; place++)
        {
            var frontier = level.Frontier(place);
            if (place > 0)
            {
                frontier.AddCommon(level.Frontier(places[place].Parent), nodes.CanFall(places[place].Node));
            }

            frontier.RemoveAll(_reached[place]);
            _reached[place].AddAll(frontier);
            grew |= !frontier.IsEmpty;
        }

        return grew;
    }

    // Routing opens arcs only between reached vertices, so what is out of reach stays so while no source is added.
    private void DropUnreached(Scope scope, Level last)
    {
        var (segments, kept) = (scope.Segments, 0);
        for (var index = 0; index < segments.Count; index++)
        {
            var segment = segments[index];
            var end = last.CarEnds[Tree.PlaceOf(segment.Node)];
            if (end < segment.End)
            {
                scope.Dropped.Add(segment with { Start = end });
            }

            if (end > segment.Start)
            {
                segments[kept++] = segment with { End = end };
            }
        }

        segments.RemoveRange(kept, segments.Count - kept);
    }

    /// <summary>What a search first reaches through a given number of cars, place by place.</summary>
    public sealed class Level(Network network, Level? below)
    {
        private readonly SlotSets _sets = new(2 * network.Nodes, network.Slots);

        public Level? Below { get; } = below;

        /// <summary>This level's cars at a place are <see cref="CarOrder"/> from its start to its end.</summary>
        public int[] CarStarts { get; } = below?.CarEnds ?? new int[network.Nodes];

        public int[] CarEnds { get; } = new int[network.Nodes];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public SlotSet Frontier(int place) => _sets[2 * place];

        /// <summary>The slots in which this level's cars at the place have room.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public SlotSet Offered(int place) => _sets[(2 * place) + 1];

        public void Clear(int places) => _sets.ClearFirst(2 * places);
    }

    public struct CarEnumerator(List<Segment> segments, int[] order)
    {
        private int _segment;
        private int _index;
        private int _end;

        public readonly int Current => order[_index];

        public readonly CarEnumerator GetEnumerator() => this;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (++_index < _end)
            {
                return true;
            }

            if (_segment == segments.Count)
            {
                return false;
            }

            (_, _index, _end) = segments[_segment++];
            return true;
        }
    }
}
