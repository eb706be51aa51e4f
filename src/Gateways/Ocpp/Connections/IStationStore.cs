using Aggregator.Contracts;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>
/// What a connection needs of <see cref="StationStore"/>, so that a simulation can run it without a database.
/// </summary>
public interface IStationStore
{
    Task<bool> IsRegisteredAsync(string chargerId, CancellationToken cancellation);

    Task<string?> FeederOfAsync(string chargerId, CancellationToken cancellation);

    Task ClaimAsync(string chargerId, Guid connectionId, CancellationToken cancellation);

    Task<(TransactionLog Transactions, object Payload)> ApplyAsync(
        string chargerId,
        StoredResult stored,
        CancellationToken cancellation
    );

    Task SubmitAsync(IReadOnlyList<InboundMessage> messages, CancellationToken cancellation);

    Task<StationView> ViewAsync(string chargerId, CancellationToken cancellation);

    Task SetDefaultLimitAsync(string chargerId, Power? limit, CancellationToken cancellation);

    Task NoteContactAsync(string chargerId, DateTimeOffset at, CancellationToken cancellation);

    Task SeeConnectorsAsync(string chargerId, int connectors, CancellationToken cancellation);
}
