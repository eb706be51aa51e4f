using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>The chargers' side of the database. Nothing is cached, so a charger may connect to any process.</summary>
internal sealed class StationStore(Database database, IInbox inbox, OcppSettings settings, TimeProvider time)
    : IStationStore,
        IDisposable
{
    // After a power cut every charger comes back at once, and they must not take all the connections there are.
    private readonly SemaphoreSlim _readers = new(8);

    // SQLite has one writer, and makes the others sleep on their threads.
    private readonly SemaphoreSlim _writers = new(IsSqlite(database) ? 1 : 8);

    /// <summary>A retired charger counts for as long as it may still hold our profiles.</summary>
    public Task<bool> IsRegisteredAsync(string chargerId, CancellationToken cancellation) =>
        UseAsync(
            _readers,
            async db =>
            {
                var charger = await db.Set<ChargerRecord>()
                    .AsNoTracking()
                    .SingleOrDefaultAsync(charger => charger.ChargerId == chargerId, cancellation);
                if (charger is null || !charger.IsRetired())
                {
                    return charger is not null;
                }

                return await db.Set<StationRow>()
                    .Where(station => station.ChargerId == chargerId)
                    .AnyAsync(station => station.ClearedForRetirement != charger.RetiredAt, cancellation);
            },
            cancellation
        );

    public Task<string?> FeederOfAsync(string chargerId, CancellationToken cancellation) =>
        UseAsync(
            _readers,
            db =>
                db.Set<ChargerRecord>()
                    .Where(charger => charger.ChargerId == chargerId)
                    .Select(charger => (string?)charger.FeederId)
                    .FirstOrDefaultAsync(cancellation),
            cancellation
        );

    /// <summary>Makes a socket the charger's newest.</summary>
    public Task ClaimAsync(string chargerId, Guid connectionId, CancellationToken cancellation) =>
        UseAsync(
            _writers,
            async db =>
            {
                await db.Database.ExecuteSqlAsync(
                    $"""
                    INSERT INTO ocpp_stations (charger_id, connection_id, connectors) VALUES ({chargerId}, {connectionId}, 1)
                    ON CONFLICT (charger_id) DO UPDATE SET connection_id = excluded.connection_id
                    """,
                    cancellation
                );
                return await NoteContactAsync(db, chargerId, time.Now(), cancellation);
            },
            cancellation
        );

    /// <summary>
    /// Applies a call. Its events are stored before the transactions are: if that second step fails, the charger has
    /// had no answer, repeats the call, and the same events come again.
    /// </summary>
    public async Task<(TransactionLog Transactions, object Payload)> ApplyAsync(
        string chargerId,
        StoredResult stored,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var transactions = await InTurnAsync(
            _readers,
            () => ReadTransactionsAsync(db, chargerId, stored.TransactionId, cancellation),
            cancellation
        );
        var known = transactions.Rows.Count;
        var answer = transactions.Apply(stored);
        await SubmitAsync(transactions.Messages, cancellation);
        db.AddRange(transactions.Rows.Skip(known));
        if (db.ChangeTracker.HasChanges())
        {
            await InTurnAsync(_writers, () => db.SaveChangesAsync(cancellation), cancellation);
        }

        return (transactions, answer);
    }

    /// <summary>
    /// The inbox keeps and announces what it refuses. Each message goes in by itself then, so that only the faulty one
    /// is lost.
    /// </summary>
    public async Task SubmitAsync(IReadOnlyList<InboundMessage> messages, CancellationToken cancellation)
    {
        if (
            messages.Count > 0
            && await inbox.SubmitAsync(messages, chargerId: null, cancellation) is [_, ..]
            && messages.Count > 1
        )
        {
            foreach (var message in messages)
            {
                await inbox.SubmitAsync([message], chargerId: null, cancellation);
            }
        }
    }

    public Task<StationView> ViewAsync(string chargerId, CancellationToken cancellation) =>
        UseAsync(
            _readers,
            async db =>
            {
                db.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
                var (charger, station) = await ReadStationAsync(db, chargerId, cancellation);
                var sessions = await (
                    from transaction in db.Set<TransactionRow>()
                    where transaction.ChargerId == chargerId && transaction.EndedAt == null
                    join session in db.Set<SessionRecord>() on transaction.SessionId equals session.SessionId
                    from delivery in db.Set<DeliveryRow>()
                        .Where(delivery => delivery.SessionId == transaction.SessionId)
                        .DefaultIfEmpty()
                    select new
                    {
                        transaction,
                        delivery,
                        session.AcceptedRevision,
                        session.RefusedRevision,
                    }
                ).ToListAsync(cancellation);
                return new StationView(
                    charger,
                    station,
                    [
                        .. sessions.Select(live => new StationSession(
                            live.transaction,
                            live.delivery is { Issued: > 0 } ? live.delivery.ToMessage() : null,
                            live.AcceptedRevision,
                            live.RefusedRevision
                        )),
                    ]
                );
            },
            cancellation
        );

    public Task SetDefaultLimitAsync(string chargerId, Power? limit, CancellationToken cancellation) =>
        UseAsync(
            _writers,
            db =>
                db.Set<StationRow>()
                    .Where(station => station.ChargerId == chargerId)
                    .ExecuteUpdateAsync(station => station.SetProperty(row => row.DefaultLimit, limit), cancellation),
            cancellation
        );

    public Task NoteContactAsync(string chargerId, DateTimeOffset at, CancellationToken cancellation) =>
        UseAsync(_writers, db => NoteContactAsync(db, chargerId, at, cancellation), cancellation);

    public Task SeeConnectorsAsync(string chargerId, int connectors, CancellationToken cancellation) =>
        UseAsync(
            _writers,
            db =>
                db.Set<StationRow>()
                    .Where(station => station.ChargerId == chargerId && station.Connectors < connectors)
                    .ExecuteUpdateAsync(
                        station => station.SetProperty(row => row.Connectors, connectors),
                        cancellation
                    ),
            cancellation
        );

    public void Dispose()
    {
        _readers.Dispose();
        _writers.Dispose();
    }

    private static Task<int> NoteContactAsync(
        AggregatorDb db,
        string chargerId,
        DateTimeOffset at,
        CancellationToken cancellation
    ) =>
        db.Set<StationRow>()
            .Where(station => station.ChargerId == chargerId)
            .ExecuteUpdateAsync(station => station.SetProperty(row => row.HeardAt, at), cancellation);

    private static bool IsSqlite(Database database)
    {
        using var db = database.Open();
        return db is SqliteDb;
    }

    private static async Task<(ChargerRecord, StationRow)> ReadStationAsync(
        AggregatorDb db,
        string chargerId,
        CancellationToken cancellation
    )
    {
        var found = await (
            from charger in db.Set<ChargerRecord>()
            join station in db.Set<StationRow>() on charger.ChargerId equals station.ChargerId
            where charger.ChargerId == chargerId
            select new { charger, station }
        ).SingleAsync(cancellation);
        return (found.charger, found.station);
    }

    private static async Task<Dictionary<string, LiveSession>> ReadSessionsAsync(
        AggregatorDb db,
        IQueryable<TransactionRow> transactions,
        CancellationToken cancellation
    )
    {
        var found =
            from transaction in transactions
            join record in db.Set<SessionRecord>() on transaction.SessionId equals record.SessionId
            from delivery in db.Set<DeliveryRow>()
                .Where(delivery => delivery.SessionId == transaction.SessionId)
                .DefaultIfEmpty()
            select new { record, delivery };
        return await found
            .AsNoTracking()
            .ToDictionaryAsync(
                row => row.record.SessionId,
                row => new LiveSession(row.record) { Delivery = row.delivery },
                cancellation
            );
    }

    private static async Task<T> InTurnAsync<T>(SemaphoreSlim turns, Func<Task<T>> work, CancellationToken cancellation)
    {
        await turns.WaitAsync(cancellation);
        try
        {
            return await work();
        }
        finally
        {
            turns.Release();
        }
    }

    private async Task<TransactionLog> ReadTransactionsAsync(
        AggregatorDb db,
        string chargerId,
        string? transactionId,
        CancellationToken cancellation
    )
    {
        var (charger, station) = await ReadStationAsync(db, chargerId, cancellation);
        var now = time.Now();
        var needed = db.Set<TransactionRow>()
            .Where(row => row.ChargerId == chargerId)
            .Where(TransactionLog.Needed(transactionId, now));
        var rows = await needed.ToListAsync(cancellation);
        var sessions = rows.Count == 0 ? [] : await ReadSessionsAsync(db, needed, cancellation);
        return new(charger, station, rows, settings, now) { StoredSessions = sessions };
    }

    private async Task<T> UseAsync<T>(
        SemaphoreSlim turns,
        Func<AggregatorDb, Task<T>> work,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        return await InTurnAsync(turns, () => work(db), cancellation);
    }
}
