using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>A live session at a charger, with its latest setpoint if it has one.</summary>
public sealed record StationSession(
    TransactionRow Transaction,
    SetpointIssued? Setpoint,
    long AcceptedRevision,
    long RefusedRevision
);

/// <summary>All that is stored of a charger that bears on its profiles.</summary>
public sealed record StationView(ChargerRecord Charger, StationRow Station, IReadOnlyList<StationSession> Sessions);
