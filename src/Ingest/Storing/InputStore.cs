using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Ingest;

/// <summary>
/// Stores a batch of submissions in one transaction: load what they touch, merge in memory, write what changed.
/// </summary>
internal static class InputStore
{
    public static async Task<Receipt[]> StoreAsync(
        AggregatorDb db,
        IReadOnlyList<Submission> batch,
        TimeProvider time,
        CancellationToken cancellation
    )
    {
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var receipts = await WriteAsync(db, batch, time, cancellation);
        await transaction.CommitAsync(cancellation);
        return receipts;
    }

    /// <summary>The same within the context's open transaction, together with whatever else the context tracks.</summary>
    internal static async Task<Receipt[]> WriteAsync(
        AggregatorDb db,
        IReadOnlyList<Submission> batch,
        TimeProvider time,
        CancellationToken cancellation
    )
    {
        // This also shuts out the other processes' batches, so what is loaded stays true until the commit.
        var state = new InputState(await db.RaiseRevisionAsync(Feeds.Input, cancellation) - 1);
        await InputLoader.LoadAsync(db, state, batch, cancellation);
        var seriesBefore = state.Series.ToDictionary();

        var now = time.GetUtcNow();
        Receipt[] receipts = [.. batch.Select(submission => Admit(state, submission))];
        foreach (var (submission, receipt) in batch.Zip(receipts))
        {
            if (receipt.Errors.Count > 0)
            {
                db.Add(submission.ToRejection(receipt.Errors, now));
            }
        }

        var changes = state.TakeChanges(now);
        await db.UpsertAsync(changes.Feeders, cancellation);
        await db.UpsertAsync(changes.Limits, cancellation);
        await db.UpsertAsync(changes.Chargers, cancellation);
        await db.UpsertAsync(changes.Preferences, cancellation);
        await db.UpsertAsync(changes.Sessions, cancellation);
        await db.UpsertAsync([.. changes.Series.Values.SelectMany(series => series)], cancellation);
        foreach (var (key, series) in changes.Series)
        {
            await DeleteReplacedAsync(db, key, seriesBefore.GetValueOrDefault(key, []), series, cancellation);
        }

        await db.SaveChangesAsync(cancellation);
        return receipts;
    }

    /// <summary>
    /// A period is stored under its start, so one whose start is gone from the series must be deleted.
    /// </summary>
    private static async Task DeleteReplacedAsync(
        AggregatorDb db,
        SeriesKey key,
        IReadOnlyList<SeriesPeriod> before,
        IReadOnlyList<SeriesPeriod> after,
        CancellationToken cancellation
    )
    {
        var starts = before.Select(period => period.Start).Except(after.Select(period => period.Start)).ToList();
        if (starts.Count == 0)
        {
            return;
        }

        await db.Set<SeriesPeriod>()
            .Where(period => period.Kind == key.Kind && period.OwnerId == key.OwnerId && starts.Contains(period.Start))
            .ExecuteDeleteAsync(cancellation);
    }

    private static Receipt Admit(InputState state, Submission submission)
    {
        var messages = submission.Read.Messages;
        if (submission.ChargerId is { } chargerId)
        {
            var forbidden = Admission.AuthorisationErrors(state, messages, chargerId);
            if (forbidden.Count > 0)
            {
                return new(forbidden, IsForbidden: true);
            }
        }

        IReadOnlyList<FieldError> errors =
        [
            .. submission.Read.Errors,
            .. Admission.TooDeep(state, messages),
            .. Admission.ImplausibleRevisions(state, messages),
        ];
        if (errors.Count > 0)
        {
            return new(errors);
        }

        foreach (var message in messages)
        {
            state.Apply(message, submission.ChargerId);
        }

        return new([]);
    }
}
