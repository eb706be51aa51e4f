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
/// A charging profile, in either OCPP version. Its last step runs on unless it has a duration.
/// </summary>
/// <param name="Start">By the charger's clock. Null for a relative profile, which starts with the transaction.</param>
public sealed record ChargingProfile(
    ProfilePurpose Purpose,
    ProfileFormat Format,
    DateTimeOffset? Start,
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

    public int Id => IdOf(Purpose, Connector);

    /// <summary>One per purpose and connector, so that a new profile overwrites the old.</summary>
    public static int IdOf(ProfilePurpose purpose, int connector = 0) =>
        purpose switch
        {
            ProfilePurpose.StationMaximum => 1,
            ProfilePurpose.Default => 2,
            _ => 100 + connector,
        };
}
