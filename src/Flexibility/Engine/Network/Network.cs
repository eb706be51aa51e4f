namespace Aggregator.Flexibility.Engine;

/// <summary>The cars [Start, End) of some numbering, all on one node.</summary>
internal readonly record struct Segment(int Node, int Start, int End);

/// <summary>
/// A set laid out as a flow network: source → car → (node, slot) → (parent, slot) → … → (root, slot) → period.
/// The set's profiles are exactly the flows out of the root's slots. Every amount is in millijoules.
/// </summary>
internal sealed class Network
{
    public const int Root = 0;

    /// <summary>More than all cars take together, and small enough to add to itself.</summary>
    public const long Unlimited = long.MaxValue / 4;

    public Network(FlexibilitySet set, Periods periods)
    {
        Periods = periods;
        Horizon = set.Horizon;
        Slots = Horizon.Count;
        Seconds = Horizon.Seconds;
        Cars = GC.AllocateUninitializedArray<Car>(set.CarCount);
        (Parents, Boxes) = Unfold(set);
        HasLowerLimits = Boxes.Any(box => box?.LowerMilliwatts is not null);
        Depths = new int[Nodes];
        for (var node = Root + 1; node < Nodes; node++)
        {
            Depths[node] = Depths[Parents[node]] + 1;
        }

        Height = Depths.Max() + 1;
    }

    public Horizon Horizon { get; }

    public Periods Periods { get; }

    public int Slots { get; }

    public long[] Seconds { get; }

    public Car[] Cars { get; }

    /// <summary>The cars of each node that has any, in order. No node comes twice.</summary>
    public List<Segment> Segments { get; } = [];

    /// <summary>Each node comes after its parent. The root's parent is -1.</summary>
    public int[] Parents { get; }

    /// <summary>Null for a node that only joins others.</summary>
    public Box?[] Boxes { get; }

    public int[] Depths { get; }

    public int Height { get; }

    public int Nodes => Parents.Length;

    public bool HasLowerLimits { get; }

    /// <summary>A bound in milliwatts as energy. One too large to matter, or to multiply, becomes unlimited.</summary>
    public static long Over(long milliwatts, long seconds) =>
        Math.BigMul((ulong)milliwatts, (ulong)seconds, out var energy) == 0 && energy < Unlimited ? (long)energy : Unlimited;

    /// <summary>The lower bound of a node's arc, as given.</summary>
    public long Lower(int node, int slot) => Boxes[node]?.LowerMilliwatts is { } lower ? Over(lower[slot], Seconds[slot]) : 0;

    private (int[] Parents, Box?[] Boxes) Unfold(FlexibilitySet top)
    {
        List<int> parents = [-1];
        List<Box?> boxes = [top.Box];
        List<bool> hasCars = [false];
        var pending = new Stack<(FlexibilitySet Set, int Node)>([(top.Box is null ? top : top.Parts[0], Root)]);
        var cars = 0;
        while (pending.TryPop(out var next))
        {
            var (set, node) = next;
            var continues = Segments.Count > 0 && Segments[^1].Node == node;

            // Cars that are not next to their node's other cars get a node of their own, without limits.
            if (set.Box is not null || (set.OwnCars.Length > 0 && hasCars[node] && !continues))
            {
                parents.Add(node);
                boxes.Add(set.Box);
                hasCars.Add(false);
                node = parents.Count - 1;
            }

            if (set.OwnCars.Length > 0)
            {
                set.OwnCars.CopyTo(Cars, cars);
                var segment = new Segment(node, cars, cars += set.OwnCars.Length);
                if (continues)
                {
                    Segments[^1] = Segments[^1] with { End = cars };
                }
                else
                {
                    Segments.Add(segment);
                }

                hasCars[node] = true;
            }

            for (var part = set.Parts.Length - 1; part >= 0; part--)
            {
                pending.Push((set.Parts[part], node));
            }
        }

        return ([.. parents], [.. boxes]);
    }
}
