namespace Aggregator.Storage;

/// <summary>The charging profiles that a back office has set for one charger's cars.</summary>
/// <param name="Upstream">The back office. They do not count once the charger has another, or none.</param>
/// <param name="Revision">Rises with every change.</param>
public sealed record HeldProfiles(
    string Upstream,
    long Revision,
    DateTimeOffset ChangedAt,
    IReadOnlyList<HeldProfile> Profiles
);

/// <summary>A back office's <c>TxProfile</c> or <c>TxDefaultProfile</c>, in either OCPP version.</summary>
public sealed record HeldProfile
{
    public int Id { get; init; }

    public bool IsDefault { get; init; }

    /// <summary>0 stands for every connector.</summary>
    public int Connector { get; init; }

    public int StackLevel { get; init; }

    /// <summary>The session of a <c>TxProfile</c>, unless that came with a remote start and before it.</summary>
    public string? SessionId { get; init; }

    /// <summary>Of the tag in that remote start.</summary>
    public string? TagDigest { get; init; }

    public DateTimeOffset ReceivedAt { get; init; }

    /// <summary>Null where the schedule starts with the transaction.</summary>
    public DateTimeOffset? Start { get; init; }

    public TimeSpan? RepeatsEvery { get; init; }

    public TimeSpan? Duration { get; init; }

    public DateTimeOffset? ValidFrom { get; init; }

    public DateTimeOffset? ValidTo { get; init; }

    /// <summary>The limits are amperes on each phase, and not watts in all.</summary>
    public bool IsInAmps { get; init; }

    public IReadOnlyList<HeldStep> Steps { get; init; } = [];
}

public sealed record HeldStep(int OffsetSeconds, double Limit, int? Phases);
