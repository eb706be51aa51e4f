namespace Aggregator.Flexibility.Tests;

/// <summary>A small random tree of feeders and cars. Every amount is a whole number of units, so solvers agree exactly.</summary>
internal sealed class Case
{
    /// <summary>One kilowatt for a quarter of an hour, in millijoules.</summary>
    public const long Unit = 900_000_000;

    private readonly List<(Car Car, int Node)> _cars = [];

    // Cars that take nothing change no answer, but make the engine cut the network into branches as it does a large one.
    private readonly int _idleCars;

    private readonly int _priorities;

    public Case(
        int seed,
        int maxSlots = 8,
        int maxCars = 10,
        int maxNodes = 5,
        bool lowerLimits = true,
        bool expectedCars = false,
        bool padded = false,
        int priorities = 1
    )
    {
        _priorities = priorities;
        _idleCars = padded ? 600 : 0;
        Random = new Random(seed);
        Quarters =
        [
            .. Enumerable.Range(0, Random.Next(1, maxSlots + 1)).Select(_ => seed % 3 == 0 ? Random.Next(1, 4) : 1),
        ];
        Horizon = new(Quarters.Select(quarters => TimeSpan.FromMinutes(15 * quarters)));
        Prices = [.. Slots.Select(_ => (double)Random.Next(seed % 2 == 0 ? -3 : 0, Slots.Length + 2))];
        Parents =
        [
            .. Enumerable
                .Range(0, Random.Next(1, maxNodes + 1))
                .Select(node => node == 0 || Random.Next(8) == 0 ? -1 : Random.Next(node)),
        ];
        var (count, tightness, withLower) = (
            Random.Next(maxCars + 1),
            Random.Next(1, 5),
            lowerLimits && Random.Next(3) == 0
        );
        Boxes =
        [
            .. Parents.Select(
                (_, node) =>
                    new Box(
                        $"node {node}",
                        [
                            .. Slots.Select(_ =>
                                Random.Next(5) == 0 ? (Power?)null : Kilowatts(Random.Next((count * tightness / 2) + 2))
                            ),
                        ],
                        [
                            .. Slots.Select(_ =>
                                Kilowatts(withLower && Random.Next(Slots.Length + 1) == 0 ? Random.Next(3) : 0)
                            ),
                        ]
                    )
            ),
        ];
        var byNode = Enumerable
            .Range(0, count)
            .Select(_ => RandomCar(expectedCars))
            .ToLookup(_ => Random.Next(Parents.Length));
        Set = FlexibilitySet.Sum(Children(-1).Select(root => Build(root, byNode)));
    }

    public Random Random { get; }

    public int[] Quarters { get; }

    public int[] Slots => [.. Enumerable.Range(0, Quarters.Length)];

    public Horizon Horizon { get; }

    public double[] Prices { get; }

    public int[] Parents { get; }

    public Box[] Boxes { get; }

    public FlexibilitySet Set { get; }

    /// <summary>In the order of the set's cars.</summary>
    public IReadOnlyList<(Car Car, int Node)> Cars => _cars;

    /// <summary>Each car's index in the set, which may hold idle ones too.</summary>
    public List<int> IndexInSet { get; } = [];

    private int CarsInSet { get; set; }

    public static Power Kilowatts(double kilowatts) => Power.FromKilowatts(kilowatts);

    public static Energy Units(long units) => new(units * Unit);

    public static double UnitsOf(Energy energy) => (double)energy.Millijoules / Unit;

    public IEnumerable<int> Children(int parent) =>
        Enumerable.Range(0, Parents.Length).Where(node => Parents[node] == parent);

    public bool IsBelow(int node, int ancestor) => node >= 0 && (node == ancestor || IsBelow(Parents[node], ancestor));

    public double Upper(int node, int slot) =>
        Boxes[node].Upper(slot)?.Kilowatts * Quarters[slot] ?? double.PositiveInfinity;

    public double Lower(int node, int slot) => Boxes[node].Lower(slot).Kilowatts * Quarters[slot];

    /// <summary>The edges of random periods of one or more slots.</summary>
    public int[] RandomEdges() => [0, .. Slots.Skip(1).Where(_ => Random.Next(3) > 0), Slots.Length];

    private Car RandomCar(bool expectedCars)
    {
        var first = Random.Next(Slots.Length);
        var end = Random.Next(first, Slots.Length + 1) + (Random.Next(6) > 0 ? 1 : 0);
        end = Math.Min(end, Slots.Length);
        var kilowatts = Random.Next(20) == 0 ? 0 : Random.Next(1, 5);
        var need = Random.Next((kilowatts * Quarters[first..end].Sum() * 3 / 4) + (Random.Next(25) == 0 ? 4 : 1));
        return new(first, end, Kilowatts(kilowatts), Units(need), Units(need + (Random.Next(2) * Random.Next(6))))
        {
            IsExpected = expectedCars && Random.Next(3) == 0,
            Priority = _priorities > 1 ? Random.Next(_priorities) - (_priorities / 2) : 0,
        };
    }

    // A node's cars come before and after its children, as a caller may give them in any order.
    private FlexibilitySet Build(int node, ILookup<int, Car> byNode)
    {
        var own = byNode[node].ToArray();
        return FlexibilitySet
            .Sum([
                Leaf(own[..(own.Length / 2)]),
                .. Children(node).Select(child => Build(child, byNode)),
                Leaf(own[(own.Length / 2)..]),
            ])
            .Cut(Boxes[node]);

        FlexibilitySet Leaf(Car[] cars)
        {
            _cars.AddRange(cars.Select(car => (car, node)));
            IndexInSet.AddRange(Enumerable.Range(CarsInSet, cars.Length));
            CarsInSet += cars.Length + _idleCars;
            return FlexibilitySet.Of(Horizon, [.. cars, .. new Car[_idleCars]]);
        }
    }
}
