using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// One layer of the breadth-first search: what it first reaches after a given number of steps from slot to slot, place
/// by place. The blocking flow strikes out what it has exhausted.
/// </summary>
internal sealed class SearchLayer(int mostPlaces, int slots, SearchLayer? below)
{
    private readonly SlotSets _sets = new(2 * mostPlaces, slots);

    /// <summary>Null for the layer of the sources.</summary>
    public SearchLayer? Below { get; } = below;

    /// <summary>Differs for every layer of every search.</summary>
    public int Stamp { get; private set; }

    /// <summary>The cars of each place.</summary>
    public ulong[] Cars { get; } = new ulong[mostPlaces];

    /// <summary>The slots in which a place is first reached on this layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet Frontier(int place) => _sets[2 * place];

    /// <summary>
    /// The slots in which this layer's cars, at or below a place, have capacity left and an open way up to it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet Offered(int place) => _sets[(2 * place) + 1];

    public void Reset(int places, int stamp)
    {
        _sets.ClearFirst(2 * places);
        Stamp = stamp;
    }
}
