using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Ingest.Tests;

/// <summary>The input as sorted lines, without the revisions and receipt times, which alone may depend on the order of arrival.</summary>
internal static class StateText
{
    public static InputState Merged(params IEnumerable<InboundMessage> messages)
    {
        var state = new InputState();
        foreach (var message in messages)
        {
            state.Apply(message);
        }

        return state;
    }

    public static string[] Of(InputState state) =>
        Of(
            state.Feeders.Values,
            state.Limits.Values,
            state.Chargers.Values,
            state.Preferences.Values,
            state.Series.Values.SelectMany(series => series),
            state.Sessions.Values
        );

    public static async Task<string[]> OfAsync(Database database)
    {
        await using var db = database.Open();
        return Of(
            await db.Set<FeederRecord>().ToListAsync(Cancel),
            await db.Set<LimitRecord>().ToListAsync(Cancel),
            await db.Set<ChargerRecord>().ToListAsync(Cancel),
            await db.Set<PreferenceRecord>().ToListAsync(Cancel),
            await db.Set<SeriesPeriod>().Where(period => period.Kind != SeriesKind.Allotment).ToListAsync(Cancel),
            await db.Set<SessionRecord>().ToListAsync(Cancel)
        );
    }

    private static string[] Of(
        IEnumerable<FeederRecord> feeders,
        IEnumerable<LimitRecord> limits,
        IEnumerable<ChargerRecord> chargers,
        IEnumerable<PreferenceRecord> preferences,
        IEnumerable<SeriesPeriod> periods,
        IEnumerable<SessionRecord> sessions
    )
    {
        object[] rows =
        [
            .. feeders.Select(row => row with { FeedRevision = 0 }),
            .. limits.Select(row => row with { FeedRevision = 0 }),
            .. chargers.Select(row => row with { FeedRevision = 0 }),
            .. preferences.Select(row => row with { FeedRevision = 0 }),
            .. periods.Select(row => row with { FeedRevision = 0 }),
            .. sessions.Select(row => row with { FeedRevision = 0, StoredAt = default }),
        ];
        return [.. rows.Select(Json).Order(StringComparer.Ordinal)];
    }
}
