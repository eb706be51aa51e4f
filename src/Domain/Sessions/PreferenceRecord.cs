using Aggregator.Contracts;
using Aggregator.Flexibility;

namespace Aggregator.Domain;

public enum PreferenceOwner
{
    Charger,
    Driver,
}

public readonly record struct PreferenceKey(PreferenceOwner Owner, string OwnerId)
{
    public static PreferenceKey OfCharger(string chargerId) => new(PreferenceOwner.Charger, chargerId);

    /// <summary>
    /// A driver's id may be an OCPP tag, whose case means nothing and differs from charger to charger.
    /// </summary>
    public static PreferenceKey OfDriver(string driverId) => new(PreferenceOwner.Driver, driverId.ToUpperInvariant());
}

/// <summary>
/// The standing preferences of a charger or a driver. Withdrawn ones stay as an empty row, so that an older message
/// cannot bring them back.
/// </summary>
public sealed record PreferenceRecord(PreferenceOwner Owner, string OwnerId, DateTimeOffset OccurredAt)
{
    /// <summary>The revision of the input feed that stored this row.</summary>
    public long FeedRevision { get; init; }

    public WeeklyTimes? ReadyBy { get; init; }

    public Energy? MinEnergy { get; init; }

    public int? Priority { get; init; }

    public bool? NeverPause { get; init; }

    public PreferenceKey Key => new(Owner, OwnerId);
}
