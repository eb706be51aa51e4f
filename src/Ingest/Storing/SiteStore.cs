using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Ingest;

/// <summary>Stores a site's registrations together with its chargers' keys, for a command that starts no service.</summary>
public sealed class SiteStore(Database database, TimeProvider time)
{
    /// <summary>All feeders and chargers that were ever registered or retired.</summary>
    public async Task<InputState> LoadAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        var state = new InputState();
        foreach (var feeder in await db.Set<FeederRecord>().AsNoTracking().ToListAsync(cancellation))
        {
            state.Feeders.Add(feeder.FeederId, feeder);
        }

        foreach (var charger in await db.Set<ChargerRecord>().AsNoTracking().ToListAsync(cancellation))
        {
            state.Chargers.Add(charger.ChargerId, charger);
        }

        return state;
    }

    /// <summary>Stores all of it in one transaction.</summary>
    /// <param name="messages">They have passed <see cref="MessageRules"/>.</param>
    public async Task StoreAsync(
        IReadOnlyList<InboundMessage> messages,
        IEnumerable<AccessKey> added,
        IEnumerable<AccessKey> revoked,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        db.AddRange(added);
        db.UpdateRange(revoked);
        var submission = new Submission("import", new(messages, []), ChargerId: null, () => ReadOnlyMemory<byte>.Empty);
        if (await InputStore.WriteAsync(db, [submission], time, cancellation) is [{ Errors: [var error, ..] }])
        {
            throw new UsageException($"Nothing was stored: {error.Field} {error.Reason}.");
        }

        await transaction.CommitAsync(cancellation);
    }
}
