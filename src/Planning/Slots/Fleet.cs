using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>
/// A planning problem in the engine's terms: slots, cars in the order of their feeders, and the set that they make.
/// </summary>
public sealed class Fleet
{
    private readonly List<(int Feeder, Schedule Power)> _fixed = [];
    private readonly Lazy<FlexibilitySet[]> _sets;

    private Fleet(PlanInput input, SlotGrid grid, HashSet<int>? withoutEnds = null)
    {
        Input = input;
        Grid = grid;
        Tree = new(input.Feeders);
        Capacity = new(Tree, grid);
        Prices = MeanPrices(input.Prices, grid);
        foreach (var load in input.FixedLoads)
        {
            var feeder = Tree.IndexOf(load.FeederId);
            Capacity.Book(feeder, load.Power, isDrawn: load.IsDrawn);
            _fixed.Add((feeder, load.IsDrawn ? load.Power : Schedule.Empty));
        }

        FirstCars = new int[Tree.Count + 1];
        SessionOfCar = new int[input.Sessions.Count];
        FeederOfCar = new int[input.Sessions.Count];
        var carOfSession = SortByFeeder(input.Sessions);
        Cars = new Car[SessionOfCar.Length];
        Ends = new Schedule[SessionOfCar.Length];
        Previous = new Schedule?[Cars.Length];
        MinPowers = new Power[Cars.Length];

        var priorities = new PriorityLevels(input.Sessions);
        foreach (var session in priorities.HighestFirst())
        {
            var car = carOfSession[session];
            Place(
                input.Sessions[session],
                car,
                priorities.LevelOf(session),
                withEnds: withoutEnds?.Contains(car) != true
            );
        }

        HasExpected = Array.Exists(Cars, car => car.IsExpected);
        _sets = new(() => SetsOf(Capacity, includes: null));
    }

    public PlanInput Input { get; }

    public SlotGrid Grid { get; }

    public FeederTree Tree { get; }

    /// <summary>What the limits leave for the set's cars. Copy it before booking more.</summary>
    public ResidualCapacity Capacity { get; }

    /// <summary>
    /// The market price per MWh in each slot. What a plan costs is for <see cref="Objective"/> to say.
    /// </summary>
    public double[] Prices { get; }

    public ObjectiveFunction Objective => field ??= new(this);

    /// <summary>Their priorities number the sessions' ranks from 0 up.</summary>
    public Car[] Cars { get; }

    public bool HasExpected { get; }

    /// <summary>For each car, what it draws outside its whole slots.</summary>
    public Schedule[] Ends { get; }

    /// <summary>
    /// For each car, the schedule to stay close to. Passes over all cars read these arrays, as the sessions lie
    /// scattered.
    /// </summary>
    public Schedule?[] Previous { get; }

    public Power[] MinPowers { get; }

    /// <summary>For each car, its index among the input's sessions.</summary>
    public int[] SessionOfCar { get; }

    public int[] FeederOfCar { get; }

    /// <summary>For each feeder the index of its first car, and then the number of cars.</summary>
    public int[] FirstCars { get; }

    /// <summary>All the trees together.</summary>
    public FlexibilitySet Set => _sets.Value[^1];

    /// <summary>
    /// On the planner's own slots, with an edge after every step. A plan can follow any profile of this set.
    /// </summary>
    public static Fleet Of(PlanInput input, TimeSpan? step = null) => new(input, SlotEdges.Choose(input, step));

    /// <summary>
    /// With one slot per step. Where something changes between steps, the set is a little smaller than the true one.
    /// </summary>
    public static Fleet OnFixedGrid(PlanInput input, TimeSpan step) => new(input, SlotEdges.Every(input, step));

    /// <summary>The same problem, in which these cars get only the whole slots of their stays.</summary>
    public Fleet WithoutEndsOf(HashSet<int> cars) => new(Input, Grid, cars);

    public Session SessionOf(int car) => Input.Sessions[SessionOfCar[car]];

    /// <summary>Puts one value for each car into the order of the input's sessions.</summary>
    public T[] BySession<T>(T[] byCar)
    {
        var bySession = new T[byCar.Length];
        for (var car = 0; car < byCar.Length; car++)
        {
            bySession[SessionOfCar[car]] = byCar[car];
        }

        return bySession;
    }

    /// <summary>The cars at and below a feeder, under the limits at and below it.</summary>
    public FlexibilitySet SetOf(string feederId) => _sets.Value[Tree.IndexOf(feederId)];

    /// <summary>Some of the cars alone, within another residual capacity.</summary>
    public FlexibilitySet SetOf(Func<int, bool> includes, ResidualCapacity capacity) => SetsOf(capacity, includes)[^1];

    /// <summary>In each slot, what is drawn outside the set: by fixed loads, and in the ends of stays.</summary>
    public Energy[] FixedEnergy(string? feederId = null)
    {
        var top = feederId is null ? FeederTree.None : Tree.IndexOf(feederId);
        var energies = new Energy[Grid.Count];
        foreach (var (_, power) in _fixed.Where(load => Tree.IsAtOrBelow(load.Feeder, top)))
        {
            Grid.AddEnergy(power, energies);
        }

        return energies;
    }

    private static double[] MeanPrices(IReadOnlyList<PricePeriod> prices, SlotGrid grid)
    {
        var means = new double[grid.Count];
        foreach (var price in prices)
        {
            // Slot edges are whole seconds. Cutting prices there too keeps equal prices exactly equal.
            var start = price.Start.Floor(Times.Second);
            var end = price.End.Floor(Times.Second);
            for (var slot = grid.SlotAt(start); slot < grid.SlotFrom(end); slot++)
            {
                means[slot] += price.PerMwh * (grid.Overlap(start, end, slot) / grid.Horizon[slot]);
            }
        }

        return means;
    }

    /// <summary>
    /// Numbers the cars feeder by feeder with a counting sort, and fills the three arrays that say how.
    /// </summary>
    /// <returns>The car of each session.</returns>
    private int[] SortByFeeder(IReadOnlyList<Session> sessions)
    {
        var feederOfSession = new int[sessions.Count];
        for (var session = 0; session < feederOfSession.Length; session++)
        {
            feederOfSession[session] = Tree.IndexOf(sessions[session].FeederId);
            FirstCars[feederOfSession[session] + 1]++;
        }

        for (var feeder = 0; feeder < Tree.Count; feeder++)
        {
            FirstCars[feeder + 1] += FirstCars[feeder];
        }

        var nextCar = FirstCars[..];
        var carOfSession = new int[sessions.Count];
        for (var session = 0; session < carOfSession.Length; session++)
        {
            var feeder = feederOfSession[session];
            var car = nextCar[feeder]++;
            carOfSession[session] = car;
            SessionOfCar[car] = session;
            FeederOfCar[car] = feeder;
        }

        return carOfSession;
    }

    private void Place(Session session, int index, int priority, bool withEnds)
    {
        Previous[index] = session.Previous;
        MinPowers[index] = session.MinPower;
        var first = Grid.SlotFrom(session.Arrival);
        var power = session.MaxPower < session.MinPower ? Power.Zero : session.MaxPower;
        var end = Math.Max(first, Grid.SlotAt(session.Departure));
        var car = new Car(first, end, power, session.MinEnergy, session.MaxEnergy)
        {
            IsExpected = session.IsExpected,
            Priority = priority,
            Received = session.Received,
            FullShare = session.FullShare ?? session.MinEnergy.Within(power, session.Departure - session.Arrival),
        };
        var ends = withEnds ? StayEnds.Book(session, car, FeederOfCar[index], Grid, Capacity) : Schedule.Empty;
        Ends[index] = ends;
        if (!ends.Periods.IsEmpty)
        {
            _fixed.Add((FeederOfCar[index], ends));
            car = car with
            {
                MinEnergy = Energy.Max(Energy.Zero, car.MinEnergy - ends.Energy),
                MaxEnergy = Energy.Max(Energy.Zero, car.MaxEnergy - ends.Energy),
                Received = car.Received + ends.Energy,
            };
        }

        Cars[index] = car;
    }

    /// <summary>
    /// Each feeder's set, and last that of all. Children come after their parent, so going backwards needs no
    /// recursion.
    /// </summary>
    private FlexibilitySet[] SetsOf(ResidualCapacity capacity, Func<int, bool>? includes)
    {
        var sets = new FlexibilitySet[Tree.Count + 1];
        var boxes = new Box?[Tree.Count];
        ParallelLoop.ForRanges(Tree.Count, Grid.Count, (first, end) =>
        {
            var buffer = new Power?[Grid.Count];
            for (var feeder = first; feeder < end; feeder++)
            {
                boxes[feeder] = capacity.BoxOf(feeder, buffer);
            }
        });
        for (var feeder = Tree.Count - 1; feeder >= 0; feeder--)
        {
            var cars = new ArraySegment<Car>(Cars, FirstCars[feeder], FirstCars[feeder + 1] - FirstCars[feeder]);
            var own = FlexibilitySet.Of(
                Grid.Horizon,
                includes is null ? cars : cars.Where((_, index) => includes(cars.Offset + index))
            );
            var isLeaf = Tree.Ends[feeder] == feeder + 1;
            var all = isLeaf ? own : FlexibilitySet.Sum([own, .. Tree.Children(feeder).Select(child => sets[child])]);
            sets[feeder] = boxes[feeder] is { } box ? all.Cut(box) : all;
        }

        sets[^1] =
            Tree.Count == 0
                ? FlexibilitySet.Of(Grid.Horizon)
                : FlexibilitySet.Sum(Tree.Children(FeederTree.None).Select(root => sets[root]));
        return sets;
    }
}
