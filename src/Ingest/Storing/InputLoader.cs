using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Ingest;

/// <summary>
/// Loads the stored rows that a batch can change or is checked against, with one query for each table that it touches.
/// </summary>
internal static class InputLoader
{
    public static async Task LoadAsync(
        AggregatorDb db,
        InputState state,
        IReadOnlyList<Submission> batch,
        CancellationToken cancellation
    )
    {
        var messages = batch.SelectMany(submission => submission.Read.Messages).ToList();

        var sessionIds = Distinct(messages.Select(Records.SessionIdOf));
        if (sessionIds.Length > 0)
        {
            var sessions = db.Set<SessionRecord>().Where(row => sessionIds.Contains(row.SessionId));
            await FillAsync(state.Sessions, sessions, row => row.SessionId, cancellation);
        }

        var registered = messages.OfType<ChargerRegistered>().Select(charger => charger.ChargerId);
        var retired = messages.OfType<ChargerRetired>().Select(charger => charger.ChargerId);
        var chargerIds = Distinct(registered.Concat(retired).Concat(batch.Select(submission => submission.ChargerId)));
        if (chargerIds.Length > 0)
        {
            var chargers = db.Set<ChargerRecord>().Where(row => chargerIds.Contains(row.ChargerId));
            await FillAsync(state.Chargers, chargers, row => row.ChargerId, cancellation);
        }

        var limitedIds = Distinct(messages.OfType<FeederLimitUpdated>().Select(limit => limit.FeederId));
        if (limitedIds.Length > 0)
        {
            var limits = db.Set<LimitRecord>().Where(row => limitedIds.Contains(row.FeederId));
            await FillAsync(state.Limits, limits, row => (row.FeederId, row.LimitId), cancellation);
        }

        var ownerIds = Distinct(messages.OfType<PreferencesUpdated>().Select(update => Records.Of(update).OwnerId));
        if (ownerIds.Length > 0)
        {
            var preferences = db.Set<PreferenceRecord>().Where(row => ownerIds.Contains(row.OwnerId));
            await FillAsync(state.Preferences, preferences, row => row.Key, cancellation);
        }

        await LoadClaimsAsync(db, state, batch, cancellation);
        await LoadFeedersAsync(db, state, messages, cancellation);
        await LoadSeriesAsync(db, state, messages, cancellation);
    }

    /// <summary>The open sessions of the chargers whose own keys ask for more power.</summary>
    private static async Task LoadClaimsAsync(
        AggregatorDb db,
        InputState state,
        IReadOnlyList<Submission> batch,
        CancellationToken cancellation
    )
    {
        var raising = batch.Where(submission => submission.Read.Messages.Any(ChargerClaims.MayRaise));
        var chargerIds = Distinct(raising.Select(submission => submission.ChargerId));
        if (chargerIds.Length == 0)
        {
            return;
        }

        var open = db.Set<SessionRecord>().Where(row => row.EndedAt == null && chargerIds.Contains(row.ChargerId));
        await FillAsync(state.Sessions, open, row => row.SessionId, cancellation);

        var sessionIds = state.Sessions.Keys.ToArray();
        var deliveries = db.Set<DeliveryRow>().AsNoTracking().Where(row => sessionIds.Contains(row.SessionId));
        foreach (var delivery in await deliveries.ToListAsync(cancellation))
        {
            var periods = delivery.UpperBound().Between(delivery.IssuedAt, DateTimeOffset.MaxValue).Periods;
            state.Booked[delivery.SessionId] = periods.IsEmpty ? Power.Zero : periods.Max(period => period.Power);
        }
    }

    /// <summary>The feeders and, a level at a time, their ancestors, by which their depth is judged.</summary>
    private static async Task LoadFeedersAsync(
        AggregatorDb db,
        InputState state,
        List<InboundMessage> messages,
        CancellationToken cancellation
    )
    {
        HashSet<string> asked = [];
        var registered = messages
            .OfType<FeederRegistered>()
            .SelectMany(feeder => new[] { feeder.FeederId, feeder.ParentId });
        var ids = Distinct(registered.Concat(messages.OfType<FeederRetired>().Select(feeder => feeder.FeederId)));
        for (var level = 0; level <= StatedLimits.TreeDepth && ids.Length > 0; level++)
        {
            asked.UnionWith(ids);
            await FillAsync(
                state.Feeders,
                db.Set<FeederRecord>().Where(row => ids.Contains(row.FeederId)),
                row => row.FeederId,
                cancellation
            );
            ids = Distinct(ids.Select(id => state.Feeders.GetValueOrDefault(id)?.ParentId).Except(asked));
        }
    }

    /// <summary>
    /// The periods that the messages overlap, and those that they touch, which they may be joined to.
    /// </summary>
    private static async Task LoadSeriesAsync(
        AggregatorDb db,
        InputState state,
        List<InboundMessage> messages,
        CancellationToken cancellation
    )
    {
        foreach (var offered in messages.SelectMany(Records.PeriodsOf).GroupBy(period => period.Kind))
        {
            var kind = offered.Key;
            var owners = Distinct(offered.Select(period => period.OwnerId));
            var from = offered.Min(period => period.Start);
            var to = offered.Max(period => period.End);
            var stored = await db.Set<SeriesPeriod>()
                .AsNoTracking()
                .Where(period =>
                    period.Kind == kind && owners.Contains(period.OwnerId) && period.Start <= to && period.End >= from
                )
                .ToListAsync(cancellation);
            foreach (var series in stored.GroupBy(period => period.Key))
            {
                state.Series[series.Key] = [.. series.OrderBy(period => period.Start)];
            }
        }
    }

    private static async Task FillAsync<TKey, TRow>(
        Dictionary<TKey, TRow> rows,
        IQueryable<TRow> query,
        Func<TRow, TKey> key,
        CancellationToken cancellation
    )
        where TKey : notnull
        where TRow : class
    {
        foreach (var row in await query.AsNoTracking().ToListAsync(cancellation))
        {
            rows[key(row)] = row;
        }
    }

    private static string[] Distinct(IEnumerable<string?> ids) => [.. ids.OfType<string>().Distinct()];
}
