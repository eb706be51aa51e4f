using Aggregator.Contracts;
using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A feeder's newest registration. Its parent may be unknown, or lead round in a cycle.</summary>
public sealed record FeederRecord(
    string FeederId,
    string? ParentId,
    Power? MaxRating,
    Power? MinRating,
    string Zone,
    DateTimeOffset OccurredAt
) : IRetirable
{
    public DateTimeOffset? RetiredAt { get; init; }

    /// <summary>The revision of the input feed that stored this row.</summary>
    public long FeedRevision { get; init; }

    public LimitBounds Rating => new(MaxRating, MinRating);
}

/// <summary>
/// One of a feeder's limits. A withdrawn one stays, without periods, so that an older message cannot bring it back.
/// </summary>
public sealed record LimitRecord(
    string FeederId,
    string LimitId,
    IReadOnlyList<FeederLimitPeriod> Periods,
    DateTimeOffset OccurredAt
)
{
    /// <summary>The revision of the input feed that stored this row.</summary>
    public long FeedRevision { get; init; }

    public IEnumerable<LimitPeriod> ToLimitPeriods() =>
        Periods.Select(period => new LimitPeriod(
            period.Start,
            period.End ?? DateTimeOffset.MaxValue,
            BoundsOf(period)
        ));

    private static LimitBounds BoundsOf(FeederLimitPeriod period) => new(PowerOf(period.MaxKw), PowerOf(period.MinKw));

    private static Power? PowerOf(double? kilowatts) => kilowatts is { } given ? Power.FromKilowatts(given) : null;
}

public sealed record ChargerRecord(
    string ChargerId,
    string FeederId,
    Power MaxPower,
    int? Phases,
    Power Fallback,
    DateTimeOffset OccurredAt
) : IRetirable
{
    // No AC outlet gives more than 63 A on three phases, and none on one phase gives more than 32 A.
    private const double MostAlternatingKw = 44;
    private const double MostOnePhaseKw = 7.5;

    /// <summary>The name of the back office to which its connection is relayed.</summary>
    public string? Upstream { get; init; }

    public DateTimeOffset? RetiredAt { get; init; }

    /// <summary>The revision of the input feed that stored this row.</summary>
    public long FeedRevision { get; init; }

    public bool LooksDirectCurrent() => Phases is null && MaxPower.Kilowatts > MostAlternatingKw;

    public bool MayBeWiredForOnePhase() => Phases is null && MaxPower.Kilowatts <= MostOnePhaseKw;

    /// <summary>The most that a one-phase car gets here.</summary>
    public Power OnePhasePower() =>
        LooksDirectCurrent() || MayBeWiredForOnePhase() ? MaxPower : new(MaxPower.Milliwatts / (Phases ?? 3));
}
