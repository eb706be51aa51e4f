namespace Aggregator.Storage;

/// <summary>What an OCPP charger last said of itself, in its own words.</summary>
public sealed record StationReport
{
    /// <summary>The subprotocol of its newest connection.</summary>
    public string? Protocol { get; init; }

    public string? Vendor { get; init; }

    public string? Model { get; init; }

    public string? SerialNumber { get; init; }

    public string? Firmware { get; init; }

    /// <summary>In order of their numbers.</summary>
    public IReadOnlyList<ConnectorReport> Connectors { get; init; } = [];
}

/// <param name="EvseId">In OCPP 2.0.1 only, where each EVSE numbers its own connectors.</param>
/// <param name="ConnectorId">0 stands for the whole station or EVSE.</param>
/// <param name="ReportedAt">By the service's clock.</param>
public sealed record ConnectorReport(int? EvseId, int ConnectorId, DateTimeOffset ReportedAt)
{
    public string? Status { get; init; }

    /// <summary>Absent while there is no fault.</summary>
    public string? ErrorCode { get; init; }

    public string? VendorErrorCode { get; init; }

    public string? Info { get; init; }
}
