using System.Globalization;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>
/// What chargers' back offices are still owed. Nothing is cached, so a charger may come back to any process.
/// </summary>
public sealed class RelayStore(Database database, TimeProvider time) : IDisposable
{
    // A back office that comes back is owed something by all its chargers at once.
    private readonly SemaphoreSlim _turns = new(4);

    /// <summary>The oldest call that is not set aside.</summary>
    public Task<KeptCallRow?> NextAsync(string chargerId, string subprotocol, CancellationToken cancellation) =>
        UseAsync(
            db =>
                CallsOf(db, chargerId)
                    .Where(call => call.Subprotocol == subprotocol && !call.IsSetAside)
                    .OrderBy(call => call.Id)
                    .FirstOrDefaultAsync(cancellation),
            cancellation
        );

    public Task<bool> HasOtherVersionAsync(string chargerId, string subprotocol, CancellationToken cancellation) =>
        UseAsync(
            db => CallsOf(db, chargerId).AnyAsync(call => call.Subprotocol != subprotocol, cancellation),
            cancellation
        );

    /// <summary>Keeps a call, and says whether it did. A start that has had its provisional id is a repeat.</summary>
    public Task<bool> KeepAsync(KeptCallRow call, CancellationToken cancellation) =>
        UseAsync(
            async db =>
            {
                if (call.ProvisionalId is { } id)
                {
                    if (await Provisional(db, call.ChargerId, id).AnyAsync(cancellation))
                    {
                        return false;
                    }

                    db.Add(
                        new ProvisionalIdRow
                        {
                            ChargerId = call.ChargerId,
                            ProvisionalId = id,
                            GivenAt = time.GetUtcNow(),
                        }
                    );
                }

                db.Add(call);
                await db.SaveChangesAsync(cancellation);
                return true;
            },
            cancellation
        );

    /// <param name="backOfficeId">The transaction id in the answer to a start. It is stored first.</param>
    public Task RemoveAsync(KeptCallRow call, int? backOfficeId, CancellationToken cancellation) =>
        UseAsync(
            async db =>
            {
                if (call.ProvisionalId is { } id)
                {
                    await Provisional(db, call.ChargerId, id)
                        .ExecuteUpdateAsync(
                            set => set.SetProperty(row => row.BackOfficeId, backOfficeId),
                            cancellation
                        );
                }

                return await db.Set<KeptCallRow>().Where(row => row.Id == call.Id).ExecuteDeleteAsync(cancellation);
            },
            cancellation
        );

    public Task CountRefusalAsync(KeptCallRow call, bool setAside, CancellationToken cancellation) =>
        UseAsync(
            db =>
                db.Set<KeptCallRow>()
                    .Where(row => row.Id == call.Id)
                    .ExecuteUpdateAsync(
                        set =>
                            set.SetProperty(row => row.Refusals, row => row.Refusals + 1)
                                .SetProperty(row => row.IsSetAside, setAside),
                        cancellation
                    ),
            cancellation
        );

    /// <summary>Puts the calls that were set aside back in their places.</summary>
    public Task RequeueAsync(string chargerId, CancellationToken cancellation) =>
        UseAsync(
            db =>
                CallsOf(db, chargerId)
                    .Where(call => call.IsSetAside)
                    .ExecuteUpdateAsync(set => set.SetProperty(row => row.IsSetAside, false), cancellation),
            cancellation
        );

    /// <summary>The back office's id for a transaction that a charger names. Null while it has given none.</summary>
    public Task<int?> BackOfficeIdAsync(string chargerId, int chargersId, CancellationToken cancellation) =>
        UseAsync(
            async db =>
                await Provisional(db, chargerId, chargersId).FirstOrDefaultAsync(cancellation) is { } row
                    ? row.BackOfficeId
                    : chargersId,
            cancellation
        );

    /// <summary>The charger's id for a transaction that its back office names.</summary>
    public Task<int> ChargersIdAsync(string chargerId, int backOfficeId, CancellationToken cancellation) =>
        UseAsync(
            async db =>
            {
                var text = backOfficeId.ToString(CultureInfo.InvariantCulture);
                var runsUnderThatId = await db.Set<TransactionRow>()
                    .AnyAsync(
                        row => row.ChargerId == chargerId && row.TransactionId == text && row.EndedAt == null,
                        cancellation
                    );
                var newest = await db.Set<ProvisionalIdRow>()
                    .Where(row => row.ChargerId == chargerId && row.BackOfficeId == backOfficeId)
                    .OrderByDescending(row => row.GivenAt)
                    .FirstOrDefaultAsync(cancellation);
                return runsUnderThatId || newest is null ? backOfficeId : newest.ProvisionalId;
            },
            cancellation
        );

    public void Dispose() => _turns.Dispose();

    private static IQueryable<KeptCallRow> CallsOf(AggregatorDb db, string chargerId) =>
        db.Set<KeptCallRow>().Where(call => call.ChargerId == chargerId);

    private static IQueryable<ProvisionalIdRow> Provisional(AggregatorDb db, string chargerId, int id) =>
        db.Set<ProvisionalIdRow>().Where(row => row.ChargerId == chargerId && row.ProvisionalId == id);

    private async Task<T> UseAsync<T>(Func<AggregatorDb, Task<T>> work, CancellationToken cancellation)
    {
        await _turns.WaitAsync(cancellation);
        try
        {
            await using var db = database.Open();
            return await work(db);
        }
        finally
        {
            _turns.Release();
        }
    }
}
