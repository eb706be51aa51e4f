using Aggregator.Dispatch.Safety;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch;

/// <summary>
/// Brings the chargers of one tree to their planned schedules, in an order that is safe and has the most urgent first.
/// </summary>
internal sealed class TreeDispatcher(LiveState liveState, Tree tree, DispatchSettings settings, DispatchOutbox outbox)
{
    private readonly TreeLedger _ledger = new(tree);
    private readonly SessionHeap<Urgency> _pending = new();
    private readonly SessionHeap<DateTimeOffset> _retries = new();
    private readonly HashSet<LiveSession> _waitingForCapacity = [];
    private readonly HashSet<LiveSession> _unresponsive = [];
    private long _releasesSeen;
    private bool _hasDeferredRaises;

    public TreeLedger Ledger => _ledger;

    public DateTimeOffset? NextRetry => _retries.First;

    public void Notice(IEnumerable<string> feederIds, IEnumerable<LiveSession> sessions, DateTimeOffset now)
    {
        var isGridChanged = false;
        if (tree.RootId != Tree.Unplaced)
        {
            foreach (var id in feederIds)
            {
                _ledger.SetFeeder(liveState.Grid.Feeder(id), liveState.Fallbacks.KeptFree.GetValueOrDefault(id), now);
                isGridChanged = true;
            }
        }

        foreach (var session in sessions)
        {
            var delivery = session.Tree == tree ? session.Delivery?.ApplyAnswers(session.Record, settings, now) : null;
            if (delivery is { IsSentSinceOverdraw: true } && !session.IsOverdrawing)
            {
                delivery = delivery with { IsSentSinceOverdraw = false };
            }

            Update(session, delivery, now);
        }

        if (isGridChanged)
        {
            foreach (var session in _unresponsive)
            {
                _pending.Put(session, new(SetpointChange.Lowering, now));
            }
        }
    }

    /// <summary>
    /// Starts the retries that are due, wakes the sessions for which there may be capacity, and tells what is most
    /// urgent.
    /// </summary>
    public Urgency? Prepare(DateTimeOffset now)
    {
        while (_retries.First <= now && _retries.TakeFirst() is { Delivery: { } delivery } session)
        {
            Update(session, delivery.IsLatestRefused() ? delivery with { RetryAt = null } : delivery.TimeOut(now), now);
        }

        if (_releasesSeen != _ledger.Releases || _hasDeferredRaises)
        {
            _releasesSeen = _ledger.Releases;
            _hasDeferredRaises = false;
            foreach (var session in _waitingForCapacity)
            {
                _pending.Put(session, UrgencyOf(session, now));
            }

            _waitingForCapacity.Clear();
        }

        return _pending.First;
    }

    /// <summary>Deals with the most urgent session, and tells how urgent the next is.</summary>
    /// <param name="isCapacityComing">
    /// Whether lowerings are about to be published, so that a raise that does not fit had better wait.
    /// </param>
    public Urgency? Step(bool isCapacityComing, DateTimeOffset issuedAt)
    {
        var session = _pending.TakeFirst();
        var delivery = session.Delivery
            ?? new(session.Id, session.ChargerId) { Accepted = BeforeFirstSetpoint(session) };
        if (session.IsEnded)
        {
            End(session, delivery, issuedAt);
        }
        else if (delivery.IsUnresponsive)
        {
            Retry(session, delivery, issuedAt);
        }
        else
        {
            Steer(session, delivery, isCapacityComing, issuedAt);
        }

        return _pending.First;
    }

    public void Published(LiveSession session, bool isRefused, DateTimeOffset now)
    {
        if (isRefused && session.Delivery is { } lost && lost.RefusedByQueue(session.Record, now) is { } again)
        {
            Update(session, again, now);
            outbox.Unpublished.Put(session, null);
            outbox.Deferred.Put(session, now + settings.BackOff(lost.Timeouts));
        }
        else
        {
            Update(session, session.Delivery?.Published(session.Record, settings, now), now);
        }
    }

    /// <summary>
    /// Some chargers ignore a schedule that they have accepted, and obey when it comes a second time.
    /// </summary>
    private static bool IsNewOverdraw(LiveSession session) =>
        session is { IsOverdrawing: true, Delivery.IsSentSinceOverdraw: false };

    /// <summary>Whether a new revision is due even if the schedule stays the same.</summary>
    private static bool MustReissue(LiveSession session)
    {
        if (session.Delivery is not { } delivery)
        {
            return session.Plan is not null;
        }

        var hasChangedCharger = delivery.ChargerId != session.ChargerId;
        var isRetryDue = delivery.IsLatestRefused() && delivery.RetryAt is null;

        // An answer to a revision never issued, as after a restore from backup, would hide all true answers below it.
        var isAnswerAhead = Math.Max(session.Record.AcceptedRevision, session.Record.RefusedRevision) > delivery.Issued;
        return hasChangedCharger || isRetryDue || isAnswerAhead || IsNewOverdraw(session);
    }

    /// <summary>
    /// All that a plan changed has passed before it could go out. Only a new revision tells the planner so.
    /// </summary>
    private static bool IsPlanOvertaken(LiveSession session, DateTimeOffset now) =>
        session.Delivery is { } delivery
        && delivery.IssuedAt < session.Plan?.PlannedAt
        && session.HasMissedPlan(delivery, now);

    private Schedule Wanted(LiveSession session) =>
        tree.RootId == Tree.Unplaced ? Schedule.Empty : session.Plan?.Schedule ?? Schedule.Empty;

    /// <summary>What a car may draw until its first setpoint: its initial power, or its charger's fallback.</summary>
    private Schedule BeforeFirstSetpoint(LiveSession session)
    {
        var power = session.Record.InitialPower ?? liveState.Fallbacks.Of(session.ChargerId);
        if (session.Record.Arrival is not { } arrival || power <= Power.Zero)
        {
            return Schedule.Empty;
        }

        return Schedule.Of(new PowerPeriod(arrival - Fallbacks.ArrivalMargin, arrival.AddYears(1), power));
    }

    /// <summary>Null if the session needs no setpoint.</summary>
    private Urgency? UrgencyOf(LiveSession session, DateTimeOffset now)
    {
        var routine = new Urgency(SetpointChange.Routine, now);
        if (session.IsEnded)
        {
            return session.Delivery is { IsClosed: false } ? routine : null;
        }

        if (session.Delivery is { IsUnresponsive: true })
        {
            return MustReissue(session) ? routine : null;
        }

        var wanted = Wanted(session);
        var sent = session.Delivery?.Latest ?? Schedule.Empty;
        if (sent.FirstAbove(wanted, now) is { } lowering)
        {
            return new(SetpointChange.Lowering, lowering.Start);
        }

        if (wanted.FirstAbove(sent, now) is { } raise)
        {
            return new(SetpointChange.Raising, raise.Start);
        }

        return MustReissue(session) || IsPlanOvertaken(session, now) ? routine : null;
    }

    /// <summary>Sends a charger that follows its setpoints as much of its plan as is safe.</summary>
    private void Steer(LiveSession session, DeliveryRow delivery, bool isCapacityComing, DateTimeOffset issuedAt)
    {
        var now = issuedAt.Floor(Times.Second);
        var wanted = Wanted(session);
        var minPower = session.Record.MinPower.GetValueOrDefault();
        var allowed = SafetyRule.Allow(wanted, delivery, session.FeederId, minPower, _ledger, now);
        var isWhole = !allowed.DiffersFrom(wanted, now);
        var isChanged = allowed.DiffersFrom(delivery.Latest, now);
        var isDue = isChanged || MustReissue(session) || (isWhole && IsPlanOvertaken(session, now));

        // A part of a raise costs the charger one more setpoint, so it waits while the whole may be near.
        var isPartOfRaise = !isWhole && delivery.Latest.FirstAbove(allowed, now) is null;
        var canWait = isPartOfRaise && (isCapacityComing || delivery.AwaitsAnswer);
        if (isDue && !canWait)
        {
            var reason = isWhole ? SetpointReason.Planned : SetpointReason.HeldBack;
            if (!isChanged && IsNewOverdraw(session))
            {
                reason = SetpointReason.Retry;
            }

            // The plan's own object is kept where it can be, which spares a large fleet a copy of every schedule.
            Issue(session, delivery, isWhole ? wanted.From(now) : allowed, reason, issuedAt);
        }

        if (!isWhole)
        {
            _waitingForCapacity.Add(session);
            _hasDeferredRaises |= canWait && isCapacityComing;
        }
    }

    /// <summary>Tries a silent or refusing charger again, with a schedule that raises nothing.</summary>
    private void Retry(LiveSession session, DeliveryRow delivery, DateTimeOffset issuedAt)
    {
        var now = issuedAt.Floor(Times.Second);
        var retry = SafetyRule.Retry(delivery, session.FeederId, _ledger, now);
        if (MustReissue(session) || retry.DiffersFrom(delivery.Latest.Lower(delivery.UpperBound()), now))
        {
            var retried = delivery.IsLatestRefused() ? delivery with { RetryAt = null } : delivery;
            Issue(session, retried, retry, SetpointReason.Retry, issuedAt);
        }
    }

    /// <summary>Withdraws what is left of an ended session's schedule, and closes it once that is published.</summary>
    private void End(LiveSession session, DeliveryRow delivery, DateTimeOffset issuedAt)
    {
        if (delivery.Latest.DiffersFrom(Schedule.Empty, issuedAt))
        {
            var following = delivery with { Status = ChargerStatus.Following };
            Issue(session, following, Schedule.Empty, SetpointReason.Ended, issuedAt);
        }
        else if (delivery.IsPublished)
        {
            Update(session, delivery.Close(), issuedAt.Floor(Times.Second));
        }
    }

    private void Issue(
        LiveSession session,
        DeliveryRow delivery,
        Schedule schedule,
        SetpointReason reason,
        DateTimeOffset issuedAt
    )
    {
        var now = issuedAt.Floor(Times.Second);
        var change = delivery.Latest.FirstAbove(schedule, now) ?? schedule.FirstAbove(delivery.Latest, now);
        var constraint = session.IsEnded
            ? null
            : _ledger.Tightest(session.FeederId, change?.Start ?? now, change?.End ?? now + Times.Second);
        var issued = delivery.Issue(schedule, session.Record, issuedAt) with
        {
            IsSentSinceOverdraw = session.IsOverdrawing,
        };
        var setpoint = new SetpointRow(session.Id, issued.Issued, issued.ChargerId, issuedAt, schedule)
        {
            Reason = reason,
            PlanId = reason is SetpointReason.Planned or SetpointReason.HeldBack ? session.Plan?.PlanId : null,
            LimitFeederId = constraint?.FeederId,
            LimitId = constraint is { } binding ? liveState.Grid.TightestLimitId(binding.FeederId, binding.At) : null,
            Headroom = constraint?.Headroom,
        };
        outbox.Batch.Setpoints.Add(setpoint);
        Update(session, issued, now);
        _pending.Put(session, null);
    }

    /// <summary>
    /// Every change to a session passes here, so that the ledger, the queues and the outbox cannot fall out of step.
    /// </summary>
    private void Update(LiveSession session, DeliveryRow? delivery, DateTimeOffset now)
    {
        if (delivery is not null && !ReferenceEquals(delivery, session.Delivery))
        {
            outbox.Store(session, delivery, now);
            liveState.ForgetIfDone(session);
        }

        var isHere = session.Tree == tree;
        var isActive = isHere && !session.IsEnded;
        _ledger.Book(session, isActive ? delivery?.UpperBound() ?? BeforeFirstSetpoint(session) : null, now);
        _pending.Put(session, isHere ? UrgencyOf(session, now) : null);
        _retries.Put(session, isActive ? delivery?.RetryAt : null);
        _waitingForCapacity.Remove(session);
        if (isActive && delivery is { IsUnresponsive: true })
        {
            _unresponsive.Add(session);
        }
        else
        {
            _unresponsive.Remove(session);
        }

        if (isHere && delivery is { IsPublished: false })
        {
            outbox.Unpublished.Put(session, delivery.Timeouts);
        }
    }
}
