namespace Aggregator.Flexibility.Engine;

/// <summary>A feeder, or a node without limits that only holds cars or joins others.</summary>
/// <param name="Parent">It comes earlier in the network. The root's is -1.</param>
/// <param name="Depth">The number of its ancestors.</param>
/// <param name="Box">Its limits.</param>
/// <param name="FirstCar">The first of its own cars.</param>
/// <param name="EndCar">The one after the last.</param>
internal readonly record struct Node(int Parent, int Depth, Box? Box, int FirstCar, int EndCar)
{
    /// <summary>So that any choice of a node's cars is one word, a bit a car.</summary>
    public const int MaxCars = 64;

    public ulong AllCars => EndCar == FirstCar ? 0 : ulong.MaxValue >> (MaxCars - (EndCar - FirstCar));
}

/// <summary>
/// A set laid out as a flow network: source → car → (node, slot) → (parent, slot) → … → (root, slot) → period.
/// The set's profiles are exactly the flows out of the root's slots. Every amount is in millijoules.
/// </summary>
internal sealed class Network
{
    public const int Root = 0;

    /// <summary>More than all cars take together, and small enough to add to itself.</summary>
    public const long Unlimited = long.MaxValue / 4;

    public Network(FlexibilitySet set, SlotPartition periods)
    {
        Horizon = set.Horizon;
        Periods = periods;
        Slots = set.Horizon.Count;
        Seconds = set.Horizon.Seconds;
        Cars = GC.AllocateUninitializedArray<Car>(set.CarCount);
        Nodes = [.. Unfold(set)];
        Whole = new(Root, Nodes.Length, 0, Cars.Length);
        Branches = IsLarge ? BranchesBelowRoot() : [Whole];
        foreach (var node in Nodes)
        {
            Height = Math.Max(Height, node.Depth + 1);
            HasLowerLimits |= node.Box?.LowerMilliwatts is not null;
        }
    }

    public Horizon Horizon { get; }

    public SlotPartition Periods { get; }

    public int Slots { get; }

    public long[] Seconds { get; }

    public Car[] Cars { get; }

    /// <summary>Depth first, so that a subtree is a range. Their cars are in order too.</summary>
    public Node[] Nodes { get; }

    public Branch Whole { get; }

    /// <summary>
    /// In a large network, the root's children: nodes without limits that only group others. Else the whole.
    /// </summary>
    public Branch[] Branches { get; }

    public bool IsLarge => Cars.Length >= 2 * Branch.LeastCars;

    public int Height { get; }

    public bool HasLowerLimits { get; }

    /// <summary>A bound in milliwatts as energy. One too large to matter, or to multiply, becomes unlimited.</summary>
    public static long EnergyOf(long milliwatts, long seconds) =>
        Math.BigMul((ulong)milliwatts, (ulong)seconds, out var energy) == 0 && energy < Unlimited
            ? (long)energy
            : Unlimited;

    /// <summary>The lower bound of a node's arc, as given.</summary>
    public long Lower(int node, int slot) =>
        Nodes[node].Box?.LowerMilliwatts is { } lower ? EnergyOf(lower[slot], Seconds[slot]) : 0;

    private Branch[] BranchesBelowRoot()
    {
        int[] tops = [.. Enumerable.Range(0, Nodes.Length).Where(node => Nodes[node].Parent == Root), Nodes.Length];
        return
        [
            .. tops.Zip(tops.Skip(1), (top, end) => new Branch(top, end, Nodes[top].FirstCar, Nodes[end - 1].EndCar)),
        ];
    }

    /// <summary>
    /// Lays a set out as nodes, depth first, and copies its cars into <see cref="Cars"/> in that order.
    /// </summary>
    private List<Node> Unfold(FlexibilitySet top)
    {
        List<Node> nodes = [new(-1, 0, top.Box, 0, 0)];
        var pending = new Stack<(FlexibilitySet Set, int Node)>([(top.Box is null ? top : top.Parts[0], Root)]);
        var placed = 0;
        var branchTop = Root;
        while (pending.TryPop(out var next))
        {
            var (set, node) = next;
            if (set.Box is not null)
            {
                node = AddChild(InBranch(node), set.Box);
            }

            set.OwnCars.CopyTo(Cars, placed);
            var end = placed + set.OwnCars.Length;
            while (placed < end)
            {
                // Cars that cannot join the newest node get one of their own.
                var holder = InBranch(node);
                var last = nodes[^1];
                var canJoin = nodes.Count - 1 == holder || (last.Parent == holder && last.Box is null);
                if (!canJoin || last.EndCar - last.FirstCar == Node.MaxCars)
                {
                    last = nodes[AddChild(holder, null)];
                }

                placed = Math.Min(end, last.FirstCar + Node.MaxCars);
                nodes[^1] = last with { EndCar = placed };
            }

            for (var part = set.Parts.Length - 1; part >= 0; part--)
            {
                pending.Push((set.Parts[part], node));
            }
        }

        return nodes;

        // What would hang on a large network's root goes into its newest branch, or into a new one once that is full.
        int InBranch(int node)
        {
            if (node != Root || !IsLarge)
            {
                return node;
            }

            var isFull = Math.Min(placed - nodes[branchTop].FirstCar, Cars.Length - placed) >= Branch.LeastCars;
            if (branchTop == Root || isFull)
            {
                branchTop = AddChild(Root, null);
            }

            return branchTop;
        }

        int AddChild(int parent, Box? box)
        {
            nodes.Add(new(parent, nodes[parent].Depth + 1, box, placed, placed));
            return nodes.Count - 1;
        }
    }
}
