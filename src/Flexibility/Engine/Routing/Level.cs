using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// What a search first reaches after a given number of steps from slot to slot, place by place. The blocking flow
/// strikes out what has run dry.
/// </summary>
internal sealed class Level(int mostPlaces, int slots, Level? below)
{
    private readonly SlotSets _sets = new(2 * mostPlaces, slots);

    /// <summary>Null for the level of the sources.</summary>
    public Level? Below { get; } = below;

    /// <summary>Differs for every level of every search.</summary>
    public int Stamp { get; private set; }

    /// <summary>The cars of each place.</summary>
    public ulong[] Cars { get; } = new ulong[mostPlaces];

    /// <summary>The slots in which a place is first reached on this level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet Frontier(int place) => _sets[2 * place];

    /// <summary>The slots in which this level's cars, at or below a place, have room and an open way up to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet Offered(int place) => _sets[(2 * place) + 1];

    public void Reset(int places, int stamp)
    {
        _sets.ClearFirst(2 * places);
        Stamp = stamp;
    }
}
