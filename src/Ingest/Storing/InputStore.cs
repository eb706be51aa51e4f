using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Ingest;

/// <summary>Stores a batch of submissions in one transaction: load what they touch, merge in memory, write what changed.</summary>
public static class InputStore
{
    public static async Task<Receipt[]> StoreAsync(
        AggregatorDb db,
        IReadOnlyList<Submission> batch,
        TimeProvider time,
        CancellationToken cancellation
    )
    {
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);

        // This also shuts out the other processes' batches, so what is loaded stays true until the commit.
        var state = new InputState(await db.RaiseRevisionAsync(Feeds.Input, cancellation) - 1);
        await InputLoader.LoadAsync(db, state, batch, cancellation);
        var seriesBefore = state.Series.ToDictionary();

        var now = time.GetUtcNow();
        Receipt[] receipts = [.. batch.Select(submission => Admit(state, submission))];
        db.AddRange(
            batch
                .Zip(receipts)
                .Where(pair => pair.Second.Errors.Count > 0)
                .Select(pair => pair.First.ToRejection(pair.Second.Errors, now))
        );

        var changes = state.TakeChanges(now);
        await db.UpsertAsync(changes.Feeders, cancellation);
        await db.UpsertAsync(changes.Limits, cancellation);
        await db.UpsertAsync(changes.Chargers, cancellation);
        await db.UpsertAsync(changes.Preferences, cancellation);
        await db.UpsertAsync(changes.Sessions, cancellation);
        await db.UpsertAsync([.. changes.Series.Values.SelectMany(series => series)], cancellation);
        foreach (var (key, series) in changes.Series)
        {
            var starts = seriesBefore
                .GetValueOrDefault(key, [])
                .Select(period => period.Start)
                .Except(series.Select(period => period.Start))
                .ToList();
            if (starts.Count > 0)
            {
                await db.Set<SeriesPeriod>()
                    .Where(period =>
                        period.Kind == key.Kind && period.OwnerId == key.OwnerId && starts.Contains(period.Start)
                    )
                    .ExecuteDeleteAsync(cancellation);
            }
        }

        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return receipts;
    }

    private static Receipt Admit(InputState state, Submission submission)
    {
        var messages = submission.Read.Messages;
        if (
            submission.ChargerId is { } chargerId
            && Admission.AuthorisationErrors(state, messages, chargerId) is [_, ..] trespasses
        )
        {
            return new(trespasses, IsForbidden: true);
        }

        IReadOnlyList<FieldError> errors =
        [
            .. submission.Read.Errors,
            .. Admission.TooDeep(state, messages),
            .. Admission.ImplausibleRevisions(state, messages),
        ];
        foreach (var message in errors.Count == 0 ? messages : [])
        {
            state.Apply(message, submission.ChargerId);
        }

        return new(errors);
    }
}
