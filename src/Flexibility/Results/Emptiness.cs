using System.Diagnostics.CodeAnalysis;

namespace Aggregator.Flexibility;

/// <summary>Why a set has no profile: what even the best plan misses.</summary>
public sealed class Emptiness
{
    private readonly Allocation _best;

    private Emptiness(Allocation best) => _best = best;

    /// <summary>The cars that go short, each with its bottleneck.</summary>
    public IReadOnlyList<CarShortfall> Shortfalls => _best.Shortfalls;

    /// <summary>The lower bounds that are not kept.</summary>
    public IReadOnlyList<LowerLimitMiss> LowerLimitMisses => _best.LowerLimitMisses;

    /// <summary>The first cause, in words.</summary>
    public override string ToString() =>
        (LowerLimitMisses, Shortfalls) switch
        {
            ([var miss, ..], _) =>
                $"the cars stay {miss.Missing} below the lower bound of '{miss.Box}' in slot {miss.Slot}",
            (_, [{ Bottleneck: { } box } car, ..]) => $"car {car.Car} lacks {car.Missing} behind '{box}'",
            _ => $"car {Shortfalls[0].Car} lacks {Shortfalls[0].Missing}, as its stay is too short",
        };

    internal static Emptiness? Of(Allocation best) =>
        best.Shortfalls.Count + best.LowerLimitMisses.Count == 0 ? null : new(best);

    [DoesNotReturn]
    internal void Throw() =>
        throw new InvalidOperationException($"The set is empty: {this}. Attainable() gives the set that is left.");
}
