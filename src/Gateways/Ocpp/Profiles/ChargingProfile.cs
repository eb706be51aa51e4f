namespace Aggregator.Gateways.Ocpp.Profiles;

public enum ProfilePurpose
{
    StationMaximum,
    Default,
    Transaction,
}

/// <summary>A limit that holds from some seconds after the profile's start until the next step.</summary>
public readonly record struct ProfileStep(int Offset, decimal Limit);

/// <summary>
/// An absolute charging profile, in either OCPP version. Its last step runs on unless it has a duration.
/// </summary>
public sealed record ChargingProfile(
    ProfilePurpose Purpose,
    ProfileFormat Format,
    DateTimeOffset Start,
    IReadOnlyList<ProfileStep> Steps
)
{
    /// <summary>0 stands for the whole station.</summary>
    public int Connector { get; init; }

    public string? TransactionId { get; init; }

    public int? DurationSeconds { get; init; }

    /// <summary>
    /// When to send the schedule again, because the part that this profile holds exactly is running out.
    /// </summary>
    public DateTimeOffset? RefreshAt { get; init; }

    /// <summary>
    /// One per purpose and connector, so that a new profile overwrites the old and nothing is ever cleared.
    /// </summary>
    public int Id =>
        Purpose switch
        {
            ProfilePurpose.StationMaximum => 1,
            ProfilePurpose.Default => 2,
            _ => 100 + Connector,
        };
}
