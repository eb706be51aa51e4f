namespace Aggregator.Flexibility;

/// <summary>
/// Bounds that every profile of a set keeps. Some profile reaches each of them, but not all together: it is an outer
/// bound, and a profile within it may still be out of reach.
/// </summary>
public sealed class Envelope
{
    internal Envelope(Energy[] least, Energy[] most, Energy[] leastCumulative, Energy[] mostCumulative)
    {
        Least = least;
        Most = most;
        LeastCumulative = leastCumulative;
        MostCumulative = mostCumulative;
    }

    /// <summary>The least energy in each period.</summary>
    public IReadOnlyList<Energy> Least { get; }

    /// <summary>The most energy in each period.</summary>
    public IReadOnlyList<Energy> Most { get; }

    /// <summary>The least energy from the start of the horizon to each period's end.</summary>
    public IReadOnlyList<Energy> LeastCumulative { get; }

    /// <summary>The most energy from the start of the horizon to each period's end.</summary>
    public IReadOnlyList<Energy> MostCumulative { get; }
}
