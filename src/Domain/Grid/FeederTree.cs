namespace Aggregator.Domain;

/// <summary>
/// Feeders name only their parents. This answers every other question about their shape, for one root or several.
/// They are numbered depth first, so a parent comes before its children and a subtree is a range of indexes.
/// Siblings keep the order in which they were given. Building the tree takes linear time.
/// </summary>
public sealed class FeederTree
{
    /// <summary>The parent of a root.</summary>
    public const int None = -1;

    private readonly ILookup<string?, Feeder> _children;
    private readonly Dictionary<string, int> _indexes;

    /// <exception cref="ArgumentException">A parent is missing, or the feeders form a cycle.</exception>
    public FeederTree(IReadOnlyList<Feeder> feeders)
        : this(feeders, int.MaxValue)
    {
        if (Count < feeders.Count)
        {
            var stray = feeders.First(feeder => !Has(feeder.Id));
            throw new ArgumentException($"Feeder '{stray.Id}' has no path to a root.", nameof(feeders));
        }
    }

    private FeederTree(IReadOnlyList<Feeder> feeders, int maxDepth)
    {
        _children = feeders.ToLookup(feeder => feeder.ParentId, StringComparer.Ordinal);
        _indexes = new(feeders.Count, StringComparer.Ordinal);
        Feeders = NumberDepthFirst(feeders.Count, maxDepth);
        Parents = Array.ConvertAll(Feeders, feeder => feeder.ParentId is { } parent ? _indexes[parent] : None);
        Ends = FindEnds(Parents);
    }

    public Feeder[] Feeders { get; }

    public int[] Parents { get; }

    /// <summary>For each feeder, the index after the last one below it.</summary>
    public int[] Ends { get; }

    public int Count => Feeders.Length;

    /// <summary>
    /// For feeders as they are registered, in any state. One with an unknown ancestor, on or below a cycle, or too
    /// deep gets no index: it is a stray. <see cref="ChildIds"/> and <see cref="AtAndBelow"/> know strays too.
    /// </summary>
    /// <param name="maxDepth">The most feeders from a root down to a leaf, both counted.</param>
    public static FeederTree AllowingStrays(IReadOnlyList<Feeder> feeders, int maxDepth = int.MaxValue) =>
        new(feeders, maxDepth);

    /// <summary>A feeder's id and those above it, each once even on a cycle. It needs no tree to be built.</summary>
    /// <param name="parentOf">Gives null where the path ends.</param>
    public static IEnumerable<string> PathUp(string feederId, Func<string, string?> parentOf)
    {
        HashSet<string> seen = [];
        for (var id = feederId; id is not null && seen.Add(id); id = parentOf(id))
        {
            yield return id;
        }
    }

    public bool Has(string feederId) => _indexes.ContainsKey(feederId);

    public int IndexOf(string feederId) => _indexes[feederId];

    public bool IsAtOrBelow(int feeder, int top) => top == None || (feeder >= top && feeder < Ends[top]);

    /// <summary>The root that feeds a feeder, or the feeder itself if it is one.</summary>
    public Feeder RootOf(string feederId)
    {
        var feeder = IndexOf(feederId);
        while (Parents[feeder] != None)
        {
            feeder = Parents[feeder];
        }

        return Feeders[feeder];
    }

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
        var end = feeder == None ? Count : Ends[feeder];
        for (var child = feeder + 1; child < end; child = Ends[child])
        {
            yield return child;
        }
    }

    /// <summary>A feeder and all below it, parents first.</summary>
    public Feeder[] Subtree(int top) => Feeders[top..Ends[top]];

    /// <summary>The roots, their children, and so on.</summary>
    public List<List<int>> Levels()
    {
        List<List<int>> levels = [];
        var level = Children(None).ToList();
        while (level.Count > 0)
        {
            levels.Add(level);
            level = [.. level.SelectMany(Children)];
        }

        return levels;
    }

    /// <summary>The feeders that name this one as their parent, whether or not it leads to a root.</summary>
    public IEnumerable<string> ChildIds(string feederId) => _children[feederId].Select(child => child.Id);

    /// <summary>An id and those of all feeders below it, whether or not it leads to a root.</summary>
    public List<string> AtAndBelow(string feederId)
    {
        List<string> found = [feederId];
        for (var next = 0; next < found.Count; next++)
        {
            // A feeder has one parent, so a walk down can meet a cycle only by coming back to where it began.
            found.AddRange(ChildIds(found[next]).Where(child => child != feederId));
        }

        return found;
    }

    private static int[] FindEnds(int[] parents)
    {
        var ends = new int[parents.Length];
        for (var feeder = parents.Length - 1; feeder >= 0; feeder--)
        {
            ends[feeder] = Math.Max(ends[feeder], feeder + 1);
            var parent = parents[feeder];
            if (parent != None)
            {
                ends[parent] = Math.Max(ends[parent], ends[feeder]);
            }
        }

        return ends;
    }

    /// <summary>Walks down from the roots, and so never reaches a stray.</summary>
    private Feeder[] NumberDepthFirst(int capacity, int maxDepth)
    {
        var numbered = new Feeder[capacity];
        var pending = new Stack<(Feeder Feeder, int Depth)>(_children[null].Reverse().Select(root => (root, 1)));
        while (pending.TryPop(out var next))
        {
            numbered[_indexes.Count] = next.Feeder;
            _indexes.Add(next.Feeder.Id, _indexes.Count);
            if (next.Depth == maxDepth)
            {
                continue;
            }

            foreach (var child in _children[next.Feeder.Id].Reverse())
            {
                pending.Push((child, next.Depth + 1));
            }
        }

        return _indexes.Count == capacity ? numbered : numbered[.._indexes.Count];
    }
}
