using Aggregator.Flexibility;

namespace Aggregator.Storage;

/// <summary>What was learnt of an OCPP charger, kept for whichever process gets its next socket.</summary>
public sealed class StationRow
{
    /// <summary>The role under which a process that takes chargers holds its lease.</summary>
    public const string HolderRole = "ocpp";

    public required string ChargerId { get; init; }

    /// <summary>The newest socket, in any process. Only that one may send profiles.</summary>
    public Guid ConnectionId { get; set; }

    public DateTimeOffset? BootedAt { get; set; }

    /// <summary>When it last connected or called.</summary>
    public DateTimeOffset? HeardAt { get; set; }

    /// <summary>How many cars it can charge at once: connectors in OCPP 1.6, EVSEs in 2.0.1.</summary>
    public int Connectors { get; set; } = 1;

    /// <summary>
    /// What the accepted default profile allows each new session. Null where none is known to be in force.
    /// </summary>
    public Power? DefaultLimit { get; set; }

    public HeldProfiles? HeldProfiles { get; set; }

    /// <summary>
    /// The lease token of the process that has its socket. It is online for as long as that token is valid, so a
    /// process that crashes leaves no charger online.
    /// </summary>
    public long? HolderToken { get; set; }

    public StationReport? Report { get; set; }

    /// <summary>The time of the retirement for which its profiles were cleared.</summary>
    public DateTimeOffset? ClearedForRetirement { get; set; }
}
