using System.Numerics;
using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>Some of a node's cars: bit k stands for car <paramref name="FirstCar"/> + k.</summary>
internal readonly record struct CarGroup(int Node, int FirstCar, ulong Cars);

/// <summary>The cars that a search looks at. Each search drops those that it does not reach.</summary>
internal sealed class Scope(List<CarGroup> groups)
{
    /// <summary>In the order of the nodes, and none of them empty.</summary>
    public List<CarGroup> Groups { get; } = groups;

    public bool IsEmpty => Groups.Count == 0;

    public static Scope All(Network network, Branch part) =>
        new([
            .. Enumerable
                .Range(part.Top, part.NodeCount)
                .Select(node => new CarGroup(node, network.Nodes[node].FirstCar, network.Nodes[node].AllCars))
                .Where(group => group.Cars != 0),
        ]);

    public Scope Copy() => new([.. Groups]);

    /// <summary>The cars of this scope that a part of it has lost.</summary>
    public Scope Without(Scope part)
    {
        List<CarGroup> rest = [];
        var next = 0;
        foreach (var group in Groups)
        {
            var inPart = 0UL;
            if (next < part.Groups.Count && part.Groups[next].Node == group.Node)
            {
                inPart = part.Groups[next].Cars;
                next++;
            }

            if (group.Cars != inPart)
            {
                rest.Add(group with { Cars = group.Cars & ~inPart });
            }
        }

        return new(rest);
    }

    /// <summary>The cars of this scope that pass a test.</summary>
    public Scope Where(Func<int, bool> keeps)
    {
        List<CarGroup> kept = [];
        foreach (var group in Groups)
        {
            var passing = 0UL;
            for (var cars = group.Cars; cars != 0; cars &= cars - 1)
            {
                var bit = BitOperations.TrailingZeroCount(cars);
                passing |= keeps(group.FirstCar + bit) ? 1UL << bit : 0;
            }

            if (passing != 0)
            {
                kept.Add(group with { Cars = passing });
            }
        }

        return new(kept);
    }

    public CarEnumerator GetEnumerator() => new(Groups);

    public struct CarEnumerator(List<CarGroup> groups)
    {
        private int _nextGroup;
        private int _firstCar;
        private ulong _cars;

        public readonly int Current => _firstCar + BitOperations.TrailingZeroCount(_cars);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            _cars &= _cars - 1;
            if (_cars == 0 && _nextGroup < groups.Count)
            {
                (_, _firstCar, _cars) = groups[_nextGroup++];
            }

            return _cars != 0;
        }
    }
}
