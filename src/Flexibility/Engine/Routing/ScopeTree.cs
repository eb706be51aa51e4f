namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The nodes that a scope's cars hang on, with their ancestors, numbered densely as places. A search then costs only as
/// much as its scope is large. Place 0 is the top, and each place comes after its parent.
/// </summary>
internal sealed class ScopeTree(Network network, Branch part)
{
    private readonly int[] _placeOfNode = [.. Enumerable.Repeat(-1, part.NodeCount)];
    private readonly int[] _path = new int[network.Height];

    public Place[] Places { get; } = new Place[part.NodeCount];

    public int Count { get; private set; }

    /// <summary>-1 for a node outside the scope.</summary>
    public int PlaceOf(int node) => _placeOfNode[node - part.Top];

    public void Build(Scope scope)
    {
        for (; Count > 0; Count--)
        {
            _placeOfNode[Places[Count - 1].Node - part.Top] = -1;
        }

        Include(part.Top);
        foreach (var group in scope.Groups)
        {
            ref var place = ref Places[Include(group.Node)];
            place.FirstCar = group.FirstCar;
            place.Unreached = group.Cars;
        }
    }

    private int Include(int node)
    {
        var missing = 0;
        for (; node >= part.Top && PlaceOf(node) < 0; node = network.Nodes[node].Parent)
        {
            _path[missing++] = node;
        }

        var parent = node < part.Top ? -1 : PlaceOf(node);
        while (missing > 0)
        {
            node = _path[--missing];
            Places[Count] = new() { Node = node, Parent = parent };
            if (parent >= 0)
            {
                Places[Count].NextSibling = Places[parent].FirstChild;
                Places[parent].FirstChild = Count;
            }

            _placeOfNode[node - part.Top] = Count;
            parent = Count;
            Count++;
        }

        return parent;
    }

    /// <summary>The root is nobody's child, so 0 ends a list of children.</summary>
    public struct Place
    {
        public int Node;
        public int Parent;
        public int FirstChild;
        public int NextSibling;
        public int FirstCar;

        /// <summary>The scope's cars here that the search has not reached yet.</summary>
        public ulong Unreached;
    }
}
