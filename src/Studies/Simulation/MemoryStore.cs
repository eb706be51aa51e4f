using Aggregator.Aggregation;
using Aggregator.Aggregation.Plans;
using Aggregator.Contracts;
using Aggregator.Dispatch;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Planning.Live;

namespace Aggregator.Studies.Simulation;

/// <summary>Stands in for the database: the same rows in the same three feeds, each kept as a list of commits.</summary>
public sealed class MemoryStore(IEnumerable<PastSession> history)
{
    private readonly InputState state = new();
    private readonly List<InputChanges> input = [];
    private readonly List<List<SessionPlanRow>> plans = [];
    private readonly List<List<DeliveryRow>> deliveries = [];
    private readonly List<PastSession> earlier = [.. history];
    private readonly Dictionary<string, SessionRecord> ended = [];

    public FeedCursor Head => new(input.Count, plans.Count, deliveries.Count);

    public List<SetpointRow> Setpoints { get; } = [];

    public List<AlertRecord> Alerts { get; } = [];

    /// <summary>The latest plan of every session that has had one.</summary>
    public Dictionary<string, SessionPlanRow> Plans { get; } = [];

    /// <summary>Checks and merges a message as the ingest worker does. It is stored by the next <see cref="CommitInput"/>.</summary>
    /// <returns>Why the message was rejected, if it was.</returns>
    public IReadOnlyList<FieldError> Ingest(InboundMessage message, DateTimeOffset now)
    {
        var errors = MessageRules.Check(message, now);
        if (errors.Count == 0)
        {
            state.Apply(message);
        }

        return errors;
    }

    public void CommitInput(DateTimeOffset now)
    {
        var changes = state.TakeChanges(now);
        if (changes.IsEmpty)
        {
            return;
        }

        input.Add(changes);
        foreach (var session in changes.Sessions.Where(session => session.EndedAt is not null))
        {
            ended[session.SessionId] = session;
        }
    }

    public void Commit(PlanBatch batch)
    {
        Alerts.AddRange(batch.Alerts);
        if (batch.Sessions.Count > 0)
        {
            plans.Add(batch.Sessions);
            PlanBatch.Stamp(batch.Sessions, plans.Count, plans.Count);
            batch.Sessions.ForEach(row => Plans[row.SessionId] = row);
        }
    }

    public void Commit(DispatchBatch batch)
    {
        deliveries.Add(batch.Deliveries());
        deliveries[^1].ForEach(row => row.Revision = deliveries.Count);
        Setpoints.AddRange(batch.Setpoints);
        Alerts.AddRange(batch.Alerts);
    }

    public Histories LoadHistories(DateTimeOffset now, LiveSettings settings)
    {
        var seen = ended
            .Values.Select(session => Histories.Past(session, Plans.GetValueOrDefault(session.SessionId)))
            .OfType<PastSession>();
        return new(earlier.Concat(seen).Where(past => past.Departure > now - SessionHistory.LookBack), now, settings);
    }

    public StoredChanges ReadAfter(FeedCursor cursor)
    {
        var commits = input[(int)cursor.Input..];
        var series = commits
            .SelectMany(commit => commit.Series)
            .GroupBy(changed => changed.Key)
            .ToDictionary(all => all.Key, all => all.Last().Value);
        InputChanges merged = new(
            input.Count,
            [.. commits.SelectMany(commit => commit.Feeders)],
            [.. commits.SelectMany(commit => commit.Limits)],
            [.. commits.SelectMany(commit => commit.Chargers)],
            series,
            [
                .. commits
                    .SelectMany(commit => commit.Sessions)
                    .GroupBy(session => session.SessionId, (_, versions) => versions.Last()),
            ]
        )
        {
            Preferences = [.. commits.SelectMany(commit => commit.Preferences)],
        };
        return new(
            Head,
            merged,
            [.. plans[(int)cursor.Plans..].SelectMany(rows => rows)],
            [.. deliveries[(int)cursor.Deliveries..].SelectMany(rows => rows)]
        );
    }
}
