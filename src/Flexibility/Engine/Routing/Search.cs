using System.Numerics;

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
    private const int PlacesPerTask = 512;

    private readonly SlotSets _reached = new(flow.Part.NodeCount, flow.Network.Slots);
    private readonly List<Level> _levels = [];
    private readonly Level?[] _periodLevels = new Level?[flow.Network.Periods.Count];
    private int _stamp;

    public ScopeTree Tree { get; } = new(flow.Network, flow.Part);

    public int LevelCount { get; private set; }

    /// <summary>Whether any car of the scope was a sink.</summary>
    public bool SawCarSink { get; private set; }

    public Level this[int level] => _levels[level];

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

        DropUnreached(scope);
    }

    /// <summary>Sets what a place offers to the room of its own cars on that level.</summary>
    public void OfferAnew(Level level, int place) =>
        flow.Cars.RoomOfAny(Tree.Places[place].FirstCar, level.Cars[place], level.Offered(place));

    private Level NextLevel()
    {
        if (LevelCount == _levels.Count)
        {
            _levels.Add(new(flow.Part.NodeCount, flow.Network.Slots, LevelCount == 0 ? null : _levels[^1]));
        }

        _levels[LevelCount].Reset(Tree.Count, ++_stamp);
        return _levels[LevelCount++];
    }

    private void ReachSources(Level level, Wishes wishes)
    {
        var (carWishes, tolerance, signs) = (wishes.Cars, flow.Tolerance, 0L);
        for (var place = 0; place < Tree.Count; place++)
        {
            var (firstCar, sources) = (Tree.Places[place].FirstCar, 0UL);
            for (var cars = wishes.CarsHaveAny ? Tree.Places[place].Unreached : 0; cars != 0; cars &= cars - 1)
            {
                var bit = BitOperations.TrailingZeroCount(cars);
                signs |= carWishes[firstCar + bit];
                sources |= (carWishes[firstCar + bit] > tolerance ? 1UL : 0UL) << bit;
            }

            Admit(level, place, sources);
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
        var canRise = flow.Nodes.CanRise(flow.Part.Top);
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
            level.Frontier(0).Put(slot, flow.Nodes.CanFall(flow.Part.Top).Has(slot));
        }
    }

    private void ReachCars(Level previous, Level level)
    {
        if (Tree.Count < 2 * PlacesPerTask)
        {
            ReachCars(previous, level, 0, Tree.Count);
        }
        else
        {
            ReachCarsOnAllCores(previous, level);
        }
    }

    // A method of its own, so that small searches allocate no closure.
    private void ReachCarsOnAllCores(Level previous, Level level) =>
        Cores.For((Tree.Count / PlacesPerTask) + 1, task =>
            ReachCars(previous, level, task * PlacesPerTask, Math.Min(Tree.Count, (task + 1) * PlacesPerTask))
        );

    private void ReachCars(Level previous, Level level, int firstPlace, int endPlace)
    {
        for (var place = firstPlace; place < endPlace; place++)
        {
            ref readonly var here = ref Tree.Places[place];
            Admit(level, place, flow.Cars.InUseInAny(here.FirstCar, here.Unreached, previous.Frontier(place)));
        }
    }

    private void Admit(Level level, int place, ulong cars)
    {
        level.Cars[place] = cars;
        Tree.Places[place].Unreached &= ~cars;
        OfferAnew(level, place);
    }

    /// <returns>Whether the level reached anything new.</returns>
    private bool SpreadThroughTree(Level level)
    {
        var (places, nodes) = (Tree.Places, flow.Nodes);
        for (var place = Tree.Count - 1; place > 0; place--)
        {
            level.Offered(places[place].Parent).AddCommon(level.Offered(place), nodes.CanRise(places[place].Node));
        }

        var grew = false;
        for (var place = 0; place < Tree.Count; place++)
        {
            var frontier = level.Frontier(place);
            frontier.AddAll(level.Offered(place));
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
    private void DropUnreached(Scope scope)
    {
        var (groups, kept) = (scope.Groups, 0);
        for (var index = 0; index < groups.Count; index++)
        {
            if (
                (groups[index].Cars & ~Tree.Places[Tree.PlaceOf(groups[index].Node)].Unreached) is not 0 and var reached
            )
            {
                groups[kept++] = groups[index] with { Cars = reached };
            }
        }

        groups.RemoveRange(kept, groups.Count - kept);
    }
}
