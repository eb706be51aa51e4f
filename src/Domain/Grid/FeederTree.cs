namespace Aggregator.Domain;

/// <summary>A forest of feeders numbered depth first, so that a parent comes before its children and a subtree is a range.</summary>
public sealed class FeederTree
{
    /// <summary>The parent of a root.</summary>
    public const int None = -1;

    private readonly Dictionary<string, int> _indexes;

    /// <exception cref="ArgumentException">A parent is missing, or the feeders form a cycle.</exception>
    public FeederTree(IReadOnlyList<Feeder> feeders)
    {
        var children = feeders.ToLookup(feeder => feeder.ParentId, StringComparer.Ordinal);
        (Feeders, Parents, Ends) = (new Feeder[feeders.Count], new int[feeders.Count], new int[feeders.Count]);
        _indexes = new(feeders.Count, StringComparer.Ordinal);
        var pending = new Stack<Feeder>(children[null].Reverse());
        while (pending.TryPop(out var feeder))
        {
            var index = _indexes.Count;
            _indexes.Add(feeder.Id, index);
            (Feeders[index], Parents[index], Ends[index]) = (
                feeder,
                feeder.ParentId is { } parent ? _indexes[parent] : None,
                index + 1
            );
            foreach (var child in children[feeder.Id].Reverse())
            {
                pending.Push(child);
            }
        }

        if (feeders.FirstOrDefault(feeder => !_indexes.ContainsKey(feeder.Id)) is { } stray)
        {
            throw new ArgumentException($"Feeder '{stray.Id}' has no path to a root.", nameof(feeders));
        }

        for (var index = Count - 1; index >= 0; index--)
        {
            if (Parents[index] != None)
            {
                Ends[Parents[index]] = Math.Max(Ends[Parents[index]], Ends[index]);
            }
        }
    }

    public Feeder[] Feeders { get; }

    public int[] Parents { get; }

    /// <summary>For each feeder, the index after the last one below it.</summary>
    public int[] Ends { get; }

    public int Count => Feeders.Length;

    public bool Has(string feederId) => _indexes.ContainsKey(feederId);

    public int IndexOf(string feederId) => _indexes[feederId];

    public bool IsAtOrBelow(int feeder, int top) => top == None || (feeder >= top && feeder < Ends[top]);

    /// <summary>The lowest feeder that feeds both, or <see cref="None"/>.</summary>
    public int Common(int one, int other)
    {
        while (!IsAtOrBelow(other, one))
        {
            one = Parents[one];
        }

        return one;
    }

    /// <summary>Adds to each feeder's value those of all below it.</summary>
    public void SumUpwards(double[] values)
    {
        for (var feeder = Count - 1; feeder >= 0; feeder--)
        {
            if (Parents[feeder] != None)
            {
                values[Parents[feeder]] += values[feeder];
            }
        }
    }

    /// <summary>The children of a feeder, or the roots.</summary>
    public IEnumerable<int> Children(int feeder)
    {
        for (var child = feeder + 1; child < (feeder == None ? Count : Ends[feeder]); child = Ends[child])
        {
            yield return child;
        }
    }
}
