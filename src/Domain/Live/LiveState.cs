namespace Aggregator.Domain;

/// <summary>
/// A worker's own copy of everything that is live, grouped into trees. It covers the trees of other processes too, so
/// that taking one over needs no loading. A worker puts what it writes straight into its live state, and throws the
/// live state away if the write fails.
/// </summary>
public sealed class LiveState
{
    private readonly Dictionary<string, LiveSession> _sessions = [];
    private readonly Dictionary<string, ChargerRecord> _chargers = [];

    public FeedCursor Cursor { get; set; }

    public Grid Grid { get; } = new();

    public Forest Forest { get; } = new();

    public Fallbacks Fallbacks { get; } = new();

    public Preferences Preferences { get; } = new();

    public IReadOnlyDictionary<string, LiveSession> Sessions => _sessions;

    public IReadOnlyDictionary<string, ChargerRecord> Chargers => _chargers;

    /// <summary>Takes in stored rows, and notes in <paramref name="changes"/> what they did to each tree.</summary>
    public void Apply(StoredChanges stored, DateTimeOffset now, LiveStateChanges changes)
    {
        ApplyGrid(stored.Input, now, changes);
        ApplyPreferences(stored.Input.Preferences, now, changes);
        List<LiveSession> touched = [];
        foreach (var record in stored.Input.Sessions)
        {
            if (ApplySession(record, now, changes) is { } session)
            {
                touched.Add(session);
            }
        }

        foreach (var plan in stored.Plans)
        {
            if (
                _sessions.TryGetValue(plan.SessionId, out var session)
                && plan.FeedRevision > (session.Plan?.FeedRevision ?? 0)
            )
            {
                session.Plan = plan;
                MarkChanged(session, changes)?.CallForPlan(now);
            }
        }

        foreach (var delivery in stored.Deliveries)
        {
            if (
                _sessions.TryGetValue(delivery.SessionId, out var session)
                && delivery.FeedRevision > (session.Delivery?.FeedRevision ?? 0)
            )
            {
                ApplyDelivery(session, delivery, now, changes);
                touched.Add(session);
            }
        }

        foreach (var feederId in Fallbacks.TakeChanged(now))
        {
            MarkChanged(feederId, now, changes);
        }

        touched.ForEach(ForgetIfDone);
        Cursor = stored.Cursor;
    }

    /// <summary>Lets go of a session that has ended and is owed no last setpoint.</summary>
    public void ForgetIfDone(LiveSession session)
    {
        if (session is { IsEnded: true, Delivery: null or { IsClosed: true }, Tree: { } tree })
        {
            tree.Sessions.Remove(session);
            session.Tree = null;
            _sessions.Remove(session.Id);
        }
    }

    private static TreeChanges? MarkChanged(LiveSession session, LiveStateChanges changes)
    {
        var inTree = session.Tree is null ? null : changes.In(session.Tree);
        inTree?.Sessions.Add(session);
        return inTree;
    }

    private static void ApplyDelivery(
        LiveSession session,
        DeliveryRow delivery,
        DateTimeOffset now,
        LiveStateChanges changes
    )
    {
        var fixedBefore = session.FixedLoad;
        var isLate = delivery.Issued != session.Delivery?.Issued && session.HasMissedPlan(delivery, delivery.IssuedAt);
        session.Delivery = delivery;
        var inTree = MarkChanged(session, changes);
        if (isLate || !Equals(fixedBefore, session.FixedLoad))
        {
            inTree?.CallForPlan(now);
        }
    }

    private static SessionRecord WithoutAnswers(SessionRecord record) =>
        record with
        {
            FeedRevision = 0,
            StoredAt = default,
            HeardAt = null,
            AcceptedRevision = 0,
            RefusedRevision = 0,
        };

    private void MarkChanged(string feederId, DateTimeOffset now, LiveStateChanges changes)
    {
        var inTree = changes.In(Forest.TreeOf(feederId));
        inTree.Feeders.Add(feederId);
        inTree.CallForPlan(now);
    }

    private void ApplyGrid(InputChanges input, DateTimeOffset now, LiveStateChanges changes)
    {
        var (feeders, isReshaped) = Grid.Apply(input);
        if (isReshaped)
        {
            Regroup(now, changes);
        }

        foreach (var feederId in feeders)
        {
            MarkChanged(feederId, now, changes);
        }

        foreach (var key in input.Series.Keys.Where(key => key.Kind != SeriesKind.BaseLoad))
        {
            var isOfZone = key.Kind is SeriesKind.Price or SeriesKind.Position;
            var trees = isOfZone ? Forest.InZone(key.OwnerId) : [Forest.TreeOf(key.OwnerId)];
            foreach (var tree in trees)
            {
                changes.In(tree).CallForPlan(now);
            }
        }

        foreach (var charger in input.Chargers)
        {
            _chargers[charger.ChargerId] = charger;
            Fallbacks.Register(charger);
        }
    }

    private void Regroup(DateTimeOffset now, LiveStateChanges changes)
    {
        changes.IsReshaped = true;
        var wereAlone = Forest.Trees.Values.Where(Forest.IsAlone).ToHashSet();
        var displaced = Forest.Regroup(Grid.Records).SelectMany(tree => tree.Sessions).ToList();
        foreach (var session in displaced)
        {
            Place(session, now, changes);
        }

        // A tree that gains or loses company changes between its allotment and the whole position.
        foreach (var tree in Forest.Trees.Values.Where(tree => Forest.IsAlone(tree) != wereAlone.Contains(tree)))
        {
            if (Grid.Powers(SeriesKind.Position, tree.Zone).Count > 0)
            {
                changes.In(tree).CallForPlan(now);
            }
        }
    }

    private void ApplyPreferences(IReadOnlyList<PreferenceRecord> records, DateTimeOffset now, LiveStateChanges changes)
    {
        if (records.Count == 0)
        {
            return;
        }

        Preferences.Apply(records);
        var changed = new Preferences(records);
        foreach (var session in _sessions.Values.Where(session => changed.BearOn(session.Record)))
        {
            MarkChanged(session, changes)?.CallForPlan(now);
        }
    }

    private LiveSession? ApplySession(SessionRecord record, DateTimeOffset now, LiveStateChanges changes)
    {
        if (record is not { Arrival: not null, ChargerId: not null, FeederId: not null })
        {
            return null;
        }

        if (!_sessions.TryGetValue(record.SessionId, out var session))
        {
            session = new(record);
            _sessions.Add(record.SessionId, session);
        }
        else if (WithoutAnswers(session.Record) == WithoutAnswers(record))
        {
            session.Record = record;
            MarkChanged(session, changes);
            return session;
        }

        session.Record = record;
        Fallbacks.Notice(record, now);
        Place(session, record.StoredAt, changes);
        return session;
    }

    private void Place(LiveSession session, DateTimeOffset storedAt, LiveStateChanges changes)
    {
        MarkChanged(session, changes)?.CallForPlan(storedAt);
        var tree = Forest.TreeOf(session.FeederId);
        if (session.Tree != tree)
        {
            session.Tree?.Sessions.Remove(session);
            session.Tree = tree;
            tree.Sessions.Add(session);
            MarkChanged(session, changes)?.CallForPlan(storedAt);
        }
    }
}
