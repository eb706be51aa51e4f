namespace Aggregator.Flexibility.Engine;

/// <summary>
/// A range of nodes that meets the others only at the root. It is small enough for a core's cache, and a thread can work
/// on it alone.
/// </summary>
internal readonly record struct Branch(int FirstNode, int EndNode, int FirstCar, int EndCar)
{
    // Fixed, not taken from the machine, so that every machine gives the same plan.
    private const int LeastCars = 2000;

    public static Branch[] Of(Node[] nodes)
    {
        List<Branch> branches = [];
        var first = Network.Root;
        for (var node = first + 1; node <= nodes.Length; node++)
        {
            var cars = nodes[node - 1].EndCar - nodes[first].FirstCar;
            var carsAfter = nodes[^1].EndCar - nodes[node - 1].EndCar;
            if (node == nodes.Length || (nodes[node].Parent == Network.Root && Math.Min(cars, carsAfter) >= LeastCars))
            {
                branches.Add(new(first, node, nodes[first].FirstCar, nodes[node - 1].EndCar));
                first = node;
            }
        }

        return [.. branches];
    }

    public static void ForEach(Branch[] branches, Action<int> work)
    {
        if (branches.Length == 1)
        {
            work(0);
        }
        else
        {
            Parallel.For(0, branches.Length, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, work);
        }
    }
}
