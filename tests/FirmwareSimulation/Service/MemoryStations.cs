using System.Runtime.CompilerServices;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp;
using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;
using Aggregator.Studies.Simulation;

namespace Aggregator.FirmwareSimulation;

/// <summary>
/// Stands in for <see cref="StationStore"/>, with the same rows, beside the simulated service's store.
/// </summary>
internal sealed class MemoryStations(
    MemoryStore store,
    Action<InboundMessage> ingest,
    OcppSettings settings,
    EventClock clock
) : IStationStore
{
    private readonly Dictionary<string, StationRow> _stations = [];
    private readonly List<TransactionRow> _transactions = [];
    private readonly Dictionary<string, ChargerRecord> _chargers = [];
    private readonly Dictionary<string, SessionRecord> _sessions = [];
    private readonly Dictionary<string, DeliveryRow> _deliveries = [];
    private FeedCursor _cursor;

    public Task<bool> IsRegisteredAsync(string chargerId, CancellationToken cancellation)
    {
        ReadFeeds();
        return Task.FromResult(_chargers.ContainsKey(chargerId));
    }

    public Task<string?> FeederOfAsync(string chargerId, CancellationToken cancellation) =>
        Task.FromResult(_chargers.GetValueOrDefault(chargerId)?.FeederId);

    public Task ClaimAsync(string chargerId, Guid connectionId, CancellationToken cancellation)
    {
        _stations.TryAdd(chargerId, new() { ChargerId = chargerId });
        _stations[chargerId].ConnectionId = connectionId;
        return NoteContactAsync(chargerId, clock.Now, cancellation);
    }

    public async Task<(TransactionLog Transactions, object Payload)> ApplyAsync(
        string chargerId,
        StoredResult stored,
        CancellationToken cancellation
    )
    {
        ReadFeeds();
        var rows = _transactions.FindAll(row => row.ChargerId == chargerId);
        if (rows.Exists(row => row.EndedAt is not null))
        {
            // Compiling is slow, and live rows are always needed.
            rows =
            [
                .. rows.Where(
                    TransactionLog.Needed(stored.TransactionId, clock.Now).Compile(preferInterpretation: true)
                ),
            ];
        }

        var known = rows.Count;
        TransactionLog transactions = new(_chargers[chargerId], _stations[chargerId], rows, settings, clock.Now)
        {
            StoredSessions = rows.Select(row => row.SessionId)
                .Where(_sessions.ContainsKey)
                .ToDictionary(id => id, Live),
        };
        var answer = transactions.Apply(stored);
        await SubmitAsync(transactions.Messages, cancellation);
        _transactions.AddRange(rows.Skip(known));
        return (transactions, answer);
    }

    public Task SubmitAsync(IReadOnlyList<InboundMessage> messages, CancellationToken cancellation)
    {
        foreach (var message in messages)
        {
            ingest(message);
        }

        return Task.CompletedTask;
    }

    public Task<StationView> ViewAsync(string chargerId, CancellationToken cancellation)
    {
        ReadFeeds();
        var sessions =
            from row in _transactions
            where row.ChargerId == chargerId && row.EndedAt is null && _sessions.ContainsKey(row.SessionId)
            let session = _sessions[row.SessionId]
            let delivery = _deliveries.GetValueOrDefault(row.SessionId)
            let setpoint = delivery is { Issued: > 0 } ? delivery.ToMessage() : null
            select new StationSession(Copy(row), setpoint, session.AcceptedRevision, session.RefusedRevision);
        return Task.FromResult(new StationView(_chargers[chargerId], Copy(_stations[chargerId]), [.. sessions]));
    }

    public Task SetDefaultLimitAsync(string chargerId, Power? limit, CancellationToken cancellation) =>
        Update(chargerId, station => station.DefaultLimit = limit);

    public Task NoteContactAsync(string chargerId, DateTimeOffset at, CancellationToken cancellation) =>
        Update(chargerId, station => station.HeardAt = at);

    public Task SeeConnectorsAsync(string chargerId, int connectors, CancellationToken cancellation) =>
        Update(chargerId, station => station.Connectors = Math.Max(station.Connectors, connectors));

    // A row that was read from a database does not change under its reader.
    private static T Copy<T>(T row)
        where T : class => (T)MemberwiseCloneOf(row);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "MemberwiseClone")]
    private static extern object MemberwiseCloneOf(object row);

    private LiveSession Live(string sessionId) =>
        new(_sessions[sessionId]) { Delivery = _deliveries.GetValueOrDefault(sessionId) };

    private Task Update(string chargerId, Action<StationRow> change)
    {
        change(_stations[chargerId]);
        return Task.CompletedTask;
    }

    private void ReadFeeds()
    {
        var changes = store.ReadAfter(_cursor);
        _cursor = changes.Cursor;
        foreach (var charger in changes.Input.Chargers)
        {
            _chargers[charger.ChargerId] = charger;
        }

        foreach (var session in changes.Input.Sessions)
        {
            _sessions[session.SessionId] = session;
        }

        foreach (var delivery in changes.Deliveries)
        {
            _deliveries[delivery.SessionId] = delivery;
        }
    }
}
