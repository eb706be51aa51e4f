using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Api;

/// <summary>A charger as registered, and as it last described itself over OCPP.</summary>
/// <param name="Online">Whether it has an OCPP connection to a running process.</param>
internal sealed record ChargerView(string ChargerId, string FeederId, double MaxPowerKw, double FallbackKw, bool Online)
{
    public int? Phases { get; init; }

    public string? Upstream { get; init; }

    /// <summary>Absent unless it is retired.</summary>
    public DateTimeOffset? RetiredAt { get; init; }

    public DateTimeOffset? LastContactAt { get; init; }

    /// <summary>The most telling of its connectors' statuses.</summary>
    public string? Status { get; init; }

    /// <summary>That of the first connector with a fault.</summary>
    public string? ErrorCode { get; init; }

    public string? Protocol { get; init; }

    public string? Vendor { get; init; }

    public string? Model { get; init; }

    public string? SerialNumber { get; init; }

    public string? Firmware { get; init; }

    public required IReadOnlyList<ConnectorReport> Connectors { get; init; }

    public static ChargerView Of(InventoryEntry entry)
    {
        var charger = entry.Charger;
        var report = entry.Station?.Report ?? new();
        return new(
            charger.ChargerId,
            charger.FeederId,
            charger.MaxPower.Kilowatts,
            charger.Fallback.Kilowatts,
            entry.IsOnline
        )
        {
            Phases = charger.Phases,
            Upstream = charger.Upstream,
            RetiredAt = charger.IsRetired() ? charger.RetiredAt : null,
            LastContactAt = entry.Station?.HeardAt,
            Status = report.Connectors.MinBy(Rank)?.Status,
            ErrorCode = report.Connectors.FirstOrDefault(connector => connector.ErrorCode is not null)?.ErrorCode,
            Protocol = report.Protocol,
            Vendor = report.Vendor,
            Model = report.Model,
            SerialNumber = report.SerialNumber,
            Firmware = report.Firmware,
            Connectors = report.Connectors,
        };
    }

    /// <summary>Trouble goes before use, and use before a free connector. Connector 0 is the station itself.</summary>
    private static int Rank(ConnectorReport connector) =>
        connector switch
        {
            { Status: "Faulted" } => 0,
            { Status: "Unavailable", ConnectorId: 0 } => 1,
            { Status: "Charging" } => 2,
            { Status: "Available", ConnectorId: not 0 } => 4,
            { Status: "Unavailable" } => 5,
            { Status: "Available" } => 6,
            { Status: null } => 7,
            _ => 3,
        };
}
