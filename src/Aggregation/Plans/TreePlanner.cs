using System.Diagnostics;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning.Live;

namespace Aggregator.Aggregation.Plans;

/// <summary>
/// Plans one tree whenever its input is newer than its plan or the plan has run out, and keeps only what changed.
/// It lives as long as this process holds the tree, also when the tree is reshaped, and is used by one thread at a
/// time. Whatever is kept from one plan of a tree to the next belongs here.
/// </summary>
public sealed class TreePlanner(LiveState liveState, string rootId, LiveSettings settings)
{
    /// <summary>
    /// A shortfall drifts with every plan. A change of less than this and less than 1% is not worth a write.
    /// </summary>
    private static readonly Energy NotableShortfall = Energy.FromKilowattHours(0.005);

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(10);

    private HashSet<AlertKey> _activeAlerts = [];
    private DateTimeOffset? _eventAt;

    public string RootId => rootId;

    public DateTimeOffset DueAt { get; private set; } = DateTimeOffset.MinValue;

    public PlanTotals Totals { get; private set; }

    public void CallForPlan(DateTimeOffset storedAt)
    {
        DueAt = DateTimeOffset.MinValue;
        _eventAt = Times.Min(_eventAt ?? storedAt, storedAt);
    }

    /// <summary>Plans, and puts the result in the live state. Different trees may do so at the same time.</summary>
    public PlanBatch Plan(Histories histories, DateTimeOffset now)
    {
        var started = Stopwatch.GetTimestamp();
        var tree = liveState.Forest.Trees[rootId];
        var sessions = tree.Sessions.Where(session => !session.IsEnded).ToList();
        var plan =
            sessions.Count == 0 && rootId == Tree.Unplaced
                ? new([], [], DateTimeOffset.MaxValue)
                : LivePlanner.Plan(TreeInput.Of(liveState, tree, now, settings, histories.Of(tree.FeederIds)));

        List<(DateTimeOffset LowersAt, SessionPlanRow Row)> rows = [];
        var changed = 0;
        var totals = new PlanTotals(sessions.Count, 0, Energy.Zero);
        foreach (var (index, session) in sessions.Index())
        {
            var old = session.Plan;
            var planned = plan.Sessions[index];
            if (old is not null && session.Delivery is { IsUnresponsive: true })
            {
                // What it may be drawing is no plan: dispatch would steer it there the moment it answers.
                planned = planned with { Schedule = old.Schedule, IsChanged = false };
            }

            if (planned.Shortfall is { } shortfall)
            {
                totals += new PlanTotals(Sessions: 0, ShortSessions: 1, shortfall.Missing);
            }

            changed += planned.IsChanged ? 1 : 0;
            if (old is null || planned.IsChanged || IsOutdated(old, planned))
            {
                session.Plan = Row(session.Id, old, planned, now);
                rows.Add((old?.Schedule.FirstAbove(planned.Schedule, now)?.Start ?? now, session.Plan));
            }
        }

        DueAt = Times.Max(plan.ValidUntil, now + Times.Second);
        _eventAt = null;
        Totals = totals;
        var run = new PlanRow(
            rootId,
            now,
            liveState.Cursor.Input,
            sessions.Count,
            changed,
            Stopwatch.GetElapsedTime(started)
        );
        return new(run, [.. rows.OrderBy(row => row.LowersAt).Select(row => row.Row)], NewAlerts(plan.Alerts, now));
    }

    /// <summary>
    /// Keeps a tree that cannot be planned from holding up the others. Its chargers stay on their schedules.
    /// </summary>
    public PlanBatch GiveUp(Exception failure, DateTimeOffset now)
    {
        DueAt = now + RetryAfter;
        PlanAlert alert = new(
            "planning-failed",
            $"The tree could not be planned, and keeps its last plan: {failure.Message}",
            rootId
        );
        return new(new(rootId, now, liveState.Cursor.Input, 0, 0, TimeSpan.Zero), [], NewAlerts([alert], now));
    }

    private bool IsOutdated(SessionPlanRow old, SessionPlan planned)
    {
        var missing = planned.Shortfall?.Missing ?? Energy.Zero;
        var drift = Math.Abs((missing - old.Shortfall).Millijoules);
        return old.RootId != rootId
            || old.Departure.Floor(Times.Second) != planned.Departure.Floor(Times.Second)
            || old.MinEnergy != planned.MinEnergy
            || old.Meter != planned.Meter
            || old.BottleneckFeederId != planned.Shortfall?.BottleneckFeederId
            || (missing == Energy.Zero) != (old.Shortfall == Energy.Zero)
            || drift > Math.Max(NotableShortfall.Millijoules, missing.Millijoules / 100);
    }

    private SessionPlanRow Row(string sessionId, SessionPlanRow? old, SessionPlan planned, DateTimeOffset now)
    {
        var row =
            old is null || planned.IsChanged
                ? new(sessionId, rootId, planned.Schedule, now) { EventAt = _eventAt }
                : old;
        return row with
        {
            RootId = rootId,
            Shortfall = planned.Shortfall?.Missing ?? Energy.Zero,
            BottleneckFeederId = planned.Shortfall?.BottleneckFeederId,
            Departure = planned.Departure,
            MinEnergy = planned.MinEnergy,
            Meter = planned.Meter,
        };
    }

    /// <summary>Remembers which conditions hold now, and returns an alert for each that did not before.</summary>
    private List<AlertRecord> NewAlerts(IReadOnlyList<PlanAlert> holding, DateTimeOffset now)
    {
        var before = _activeAlerts;
        _activeAlerts = new(holding.Count);
        List<AlertRecord> raised = [];
        foreach (var alert in holding)
        {
            var key = new AlertKey(alert.Kind, alert.FeederId, alert.SessionId);
            if (_activeAlerts.Add(key) && !before.Contains(key))
            {
                raised.Add(new(alert.Kind, now, alert.Detail, alert.FeederId, alert.SessionId));
            }
        }

        return raised;
    }
}
