using System.Runtime.CompilerServices;
using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Aggregation;

/// <summary>
/// The sessions that ended lately, as they stood at one moment, and what each tree learns from its own.
/// </summary>
public sealed class Histories(IEnumerable<PastSession> sessions, DateTimeOffset loadedAt, LiveSettings settings)
{
    private const double CapToleranceKwh = 0.2;

    private readonly ILookup<string, PastSession> _byFeeder = sessions.ToLookup(session => session.FeederId);
    private readonly ConditionalWeakTable<IReadOnlyList<string>, SessionHistory> _learned = [];

    public DateTimeOffset LoadedAt => loadedAt;

    /// <summary>Only whole past days are learned from, so there is no hurry to load them again.</summary>
    public DateTimeOffset StaleAt => loadedAt + TimeSpan.FromHours(1);

    /// <summary>Null unless the session was seen to end, and says what it needed or took.</summary>
    /// <param name="plan">Its last plan, which holds what its readings showed.</param>
    public static PastSession? Past(SessionRecord record, SessionPlanRow? plan)
    {
        if (record is not { ChargerId: { } chargerId, FeederId: { } feederId, MaxPower: { } maxPower })
        {
            return null;
        }

        if (record is not { Arrival: { } arrival, EndedAt: { } end, IsExpired: false } || end <= arrival)
        {
            return null;
        }

        var isFull = plan?.Meter is { IsFull: true };
        var taken = DeliveredEnergy.BelievedReading(record, plan?.Meter)?.Value;
        var need = isFull && taken < record.MinEnergy ? taken : record.MinEnergy ?? taken;
        if (need is not { } energy)
        {
            return null;
        }

        var isLowerBound = record.MinEnergy is null && !isFull;
        var tookWhatWasPlanned =
            plan is not null && Math.Abs((energy - plan.MinEnergy).KilowattHours) <= CapToleranceKwh;
        return new(chargerId, feederId, arrival, end, maxPower, energy)
        {
            DriverId = record.DriverId,
            IsLowerBound = isLowerBound,
            WasCapped = isLowerBound && tookWhatWasPlanned,
        };
    }

    public static async Task<Histories> LoadAsync(
        Database database,
        DateTimeOffset now,
        LiveSettings settings,
        CancellationToken cancellation
    ) => new(await ReadAsync(database, now - SessionHistory.LookBack, cancellation), now, settings);

    public static async Task<List<PastSession>> ReadAsync(
        Database database,
        DateTimeOffset since,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var ended =
            from record in db.Set<SessionRecord>().AsNoTracking()
            where record.EndedAt > since
            from plan in db.Set<SessionPlanRow>().Where(plan => plan.SessionId == record.SessionId).DefaultIfEmpty()
            orderby record.EndedAt
            select new { Record = record, Plan = plan };

        // A month of sessions names the same few chargers, feeders and drivers over and over.
        HashSet<string> names = [];
        string Shared(string name) => names.Add(name) || !names.TryGetValue(name, out var known) ? name : known;
        List<PastSession> sessions = [];
        await foreach (var row in ended.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            if (Past(row.Record, row.Plan) is { } past)
            {
                var driverId = past.DriverId is null ? null : Shared(past.DriverId);
                sessions.Add(
                    past with
                    {
                        ChargerId = Shared(past.ChargerId),
                        FeederId = Shared(past.FeederId),
                        DriverId = driverId,
                    }
                );
            }
        }

        return sessions;
    }

    /// <summary>What the sessions at some feeders teach. It is worked out once for each list object.</summary>
    public SessionHistory Of(IReadOnlyList<string> feederIds) => _learned.GetValue(feederIds, Learn);

    private SessionHistory Learn(IReadOnlyList<string> feederIds) =>
        SessionHistory.Of(SharedDriverIds.RemoveFrom([.. feederIds.SelectMany(id => _byFeeder[id])]), settings);
}
