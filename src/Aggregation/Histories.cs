using System.Runtime.CompilerServices;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Aggregator.Storage.Inputs;
using Aggregator.Storage.Mirrors;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Aggregation;

/// <summary>The sessions that ended lately, as they stood at one moment, and what each tree learns from its own.</summary>
internal sealed class Histories(IEnumerable<PastSession> sessions, DateTimeOffset loadedAt, LiveSettings settings)
{
    private readonly ILookup<string, PastSession> byFeeder = sessions.ToLookup(session => session.FeederId);
    private readonly ConditionalWeakTable<Tree, SessionHistory> byTree = [];

    public DateTimeOffset LoadedAt => loadedAt;

    /// <summary>Only whole past days are learned from, so there is no hurry to load them again.</summary>
    public DateTimeOffset StaleAt => loadedAt + TimeSpan.FromHours(1);

    /// <summary>Null unless the session has ended and says what it needed or took.</summary>
    public static PastSession? Past(SessionRecord record) =>
        record is { ChargerId: { } chargerId, FeederId: { } feederId, Arrival: { } arrival, EndedAt: { } end, MaxPower: { } maxPower }
        && end > arrival && (record.MinEnergy ?? record.Delivered) is { } energy
            ? new(chargerId, feederId, arrival, end, maxPower, energy)
            : null;

    public static async Task<Histories> LoadAsync(Database database, DateTimeOffset now, LiveSettings settings, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var since = now - SessionHistory.LookBack;
        var ended = db.Set<SessionRecord>().AsNoTracking().Where(session => session.EndedAt > since).OrderBy(session => session.EndedAt);

        // A month of sessions names the same few chargers and feeders over and over.
        HashSet<string> names = [];
        string Shared(string name) => names.Add(name) || !names.TryGetValue(name, out var known) ? name : known;
        List<PastSession> sessions = [];
        await foreach (var record in ended.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            if (Past(record) is { } past)
            {
                sessions.Add(past with { ChargerId = Shared(past.ChargerId), FeederId = Shared(past.FeederId) });
            }
        }

        return new(sessions, now, settings);
    }

    public SessionHistory Of(Tree tree) => byTree.GetValue(tree, _ => SessionHistory.Of(tree.Nodes.SelectMany(node => byFeeder[node.Id]), settings));
}
