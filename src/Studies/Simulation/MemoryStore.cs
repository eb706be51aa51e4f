using Aggregator.Aggregation;
using Aggregator.Aggregation.Plans;
using Aggregator.Contracts;
using Aggregator.Dispatch;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Planning.Live;

namespace Aggregator.Studies.Simulation;

/// <summary>
/// Stands in for the database: the same rows in the same three feeds, each kept as a list of commits.
/// </summary>
public sealed class MemoryStore(IEnumerable<PastSession> history)
{
    private readonly InputState _state = new();
    private readonly List<InputChanges> _input = [];
    private readonly List<List<SessionPlanRow>> _plans = [];
    private readonly List<List<DeliveryRow>> _deliveries = [];
    private readonly List<PastSession> _earlier = [.. history];
    private readonly Dictionary<string, SessionRecord> _ended = [];

    public FeedCursor Head => new(_input.Count, _plans.Count, _deliveries.Count);

    public List<SetpointRow> Setpoints { get; } = [];

    public List<AlertRecord> Alerts { get; } = [];

    /// <summary>The latest plan of every session that has had one.</summary>
    public Dictionary<string, SessionPlanRow> Plans { get; } = [];

    /// <summary>
    /// Checks and merges a message as the ingest worker does. It is stored by the next <see cref="CommitInput"/>.
    /// </summary>
    /// <returns>Why the message was rejected, if it was.</returns>
    public IReadOnlyList<FieldError> Ingest(InboundMessage message, DateTimeOffset now)
    {
        var errors = MessageRules.Check(message, now);
        if (errors.Count == 0)
        {
            _state.Apply(message);
        }

        return errors;
    }

    public void CommitInput(DateTimeOffset now)
    {
        var changes = _state.TakeChanges(now);
        if (changes.IsEmpty)
        {
            return;
        }

        _input.Add(changes);
        foreach (var session in changes.Sessions.Where(session => session.EndedAt is not null))
        {
            _ended[session.SessionId] = session;
        }
    }

    public void Commit(PlanBatch batch)
    {
        Alerts.AddRange(batch.Alerts);
        if (batch.Sessions.Count > 0)
        {
            _plans.Add(batch.Sessions);
            PlanBatch.Stamp(batch.Sessions, _plans.Count, _plans.Count);
            batch.Sessions.ForEach(row => Plans[row.SessionId] = row);
        }
    }

    public void Commit(DispatchBatch batch)
    {
        _deliveries.Add(batch.Deliveries());
        _deliveries[^1].ForEach(row => row.FeedRevision = _deliveries.Count);
        Setpoints.AddRange(batch.Setpoints);
        Alerts.AddRange(batch.Alerts);
    }

    public Histories LoadHistories(DateTimeOffset now, LiveSettings settings)
    {
        var seen = _ended
            .Values.Select(session => Histories.Past(session, Plans.GetValueOrDefault(session.SessionId)))
            .OfType<PastSession>();
        return new(_earlier.Concat(seen).Where(past => past.Departure > now - SessionHistory.LookBack), now, settings);
    }

    public StoredChanges ReadAfter(FeedCursor cursor)
    {
        var commits = _input[(int)cursor.Input..];
        var series = commits
            .SelectMany(commit => commit.Series)
            .GroupBy(changed => changed.Key)
            .ToDictionary(all => all.Key, all => all.Last().Value);
        InputChanges merged = new(
            _input.Count,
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
            [.. _plans[(int)cursor.Plans..].SelectMany(rows => rows)],
            [.. _deliveries[(int)cursor.Deliveries..].SelectMany(rows => rows)]
        );
    }
}
