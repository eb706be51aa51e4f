using Aggregator.Dispatch.Safety;
using Aggregator.Domain;

namespace Aggregator.Dispatch;

/// <summary>Brings the chargers of one tree to their planned schedules, in an order that is safe and has the most urgent first.</summary>
public sealed class TreeDispatcher(LiveState liveState, Tree tree, DispatchSettings settings, Outbox outbox)
{
    private readonly TreeLedger ledger = new(tree);
    private readonly Agenda<(Urgency Urgency, DateTimeOffset From)> todo = new();
    private readonly Agenda<DateTimeOffset> retries = new();
    private readonly HashSet<TrackedSession> waitingForRoom = [];
    private readonly HashSet<TrackedSession> unresponsive = [];
    private long releasesSeen;
    private bool isPutOff;

    public TreeLedger Ledger => ledger;

    public DateTimeOffset? NextRetry => retries.First;

    public void Notice(IEnumerable<string> feederIds, IEnumerable<TrackedSession> sessions, DateTimeOffset now)
    {
        var isGridChanged = false;
        foreach (var id in tree.RootId == Tree.Unplaced ? [] : feederIds)
        {
            ledger.SetFeeder(liveState.Grid.Feeder(id), liveState.Fallbacks.KeptFree.GetValueOrDefault(id), now);
            isGridChanged = true;
        }

        foreach (var session in sessions)
        {
            var heard = session.Tree == tree ? session.Delivery?.Hear(session.Record, settings, now) : null;
            Update(
                session,
                heard is { IsSentSinceOverdraw: true } && !session.IsOverdrawing
                    ? heard with
                    {
                        IsSentSinceOverdraw = false,
                    }
                    : heard,
                now
            );
        }

        foreach (var session in isGridChanged ? unresponsive : [])
        {
            todo.Put(session, (Urgency.Lowering, now));
        }
    }

    /// <summary>Starts the retries that are due, wakes the sessions for which there may be room, and tells what is most urgent.</summary>
    public (Urgency Urgency, DateTimeOffset From)? Prepare(DateTimeOffset now)
    {
        while (retries.First <= now && retries.TakeFirst() is { Delivery: { } delivery } session)
        {
            Update(session, delivery.IsLatestRefused() ? delivery with { RetryAt = null } : delivery.TimeOut(now), now);
        }

        if (releasesSeen != ledger.Releases || isPutOff)
        {
            (releasesSeen, isPutOff) = (ledger.Releases, false);
            foreach (var session in waitingForRoom)
            {
                todo.Put(session, UrgencyOf(session, now));
            }

            waitingForRoom.Clear();
        }

        return todo.First;
    }

    /// <summary>Deals with the most urgent session, and tells how urgent the next is.</summary>
    /// <param name="isRoomComing">Whether lowerings are about to be published, so that a raise that does not fit had better wait.</param>
    public (Urgency Urgency, DateTimeOffset From)? Step(bool isRoomComing, DateTimeOffset issuedAt)
    {
        var (session, now) = (todo.TakeFirst(), issuedAt.Floor(Times.Second));
        var delivery = session.Delivery
            ?? new(session.Id, session.ChargerId) { Accepted = BeforeFirstSetpoint(session) };
        if (session.IsEnded)
        {
            End(session, delivery, issuedAt);
        }
        else if (delivery.IsUnresponsive)
        {
            var retry = SafetyRule.Retry(delivery, session.FeederId, ledger, now);
            if (MustReissue(session) || retry.DiffersFrom(delivery.Latest.Lower(delivery.Ceiling()), now))
            {
                Issue(
                    session,
                    delivery with
                    {
                        RetryAt = delivery.IsLatestRefused() ? null : delivery.RetryAt,
                    },
                    retry,
                    SetpointReason.Retry,
                    issuedAt
                );
            }
        }
        else
        {
            Steer(session, delivery, isRoomComing, issuedAt);
        }

        return todo.First;
    }

    public void Published(TrackedSession session, bool isRefused, DateTimeOffset now)
    {
        if (isRefused && session.Delivery is { } lost && lost.NotTaken(session.Record, now) is { } again)
        {
            Update(session, again, now);
            outbox.Unpublished.Put(session, null);
            outbox.PutOff.Put(session, now + settings.BackOff(lost.Timeouts));
        }
        else
        {
            Update(session, session.Delivery?.Published(session.Record, settings, now), now);
        }
    }

    /// <summary>Some chargers ignore a schedule that they have accepted, and obey when it comes a second time.</summary>
    private static bool IsOverdrawNews(TrackedSession session) =>
        session is { IsOverdrawing: true, Delivery.IsSentSinceOverdraw: false };

    /// <summary>Whether a new revision is due even if the schedule stays the same.</summary>
    private static bool MustReissue(TrackedSession session) =>
        session.Delivery is not { } delivery
            ? session.Plan is not null
            : delivery.ChargerId != session.ChargerId
                || (delivery.IsLatestRefused() && delivery.RetryAt is null)
                || IsOverdrawNews(session)
                // An answer to a revision never issued would hide all true answers below it. It also follows a restore from backup.
                || Math.Max(session.Record.AcceptedRevision, session.Record.RefusedRevision) > delivery.Issued;

    /// <summary>All that a plan changed has passed before it could go out. Only a new revision tells the planner so.</summary>
    private static bool IsPlanOvertaken(TrackedSession session, DateTimeOffset now) =>
        session.Delivery is { } delivery
        && delivery.IssuedAt < session.Plan?.PlannedAt
        && session.HasMissedPlan(delivery, now);

    private Schedule Wanted(TrackedSession session) =>
        tree.RootId == Tree.Unplaced ? Schedule.Empty : session.Plan?.Schedule ?? Schedule.Empty;

    private Schedule BeforeFirstSetpoint(TrackedSession session) =>
        session.Record.Arrival is { } arrival
        && (session.Record.InitialPower ?? liveState.Fallbacks.Of(session.ChargerId)) is { Milliwatts: > 0 } power
            ? Schedule.Of(new PowerPeriod(arrival - Fallbacks.ArrivalMargin, arrival.AddYears(1), power))
            : Schedule.Empty;

    private (Urgency, DateTimeOffset)? UrgencyOf(TrackedSession session, DateTimeOffset now)
    {
        var (wanted, told) = (Wanted(session), session.Delivery?.Latest ?? Schedule.Empty);
        return session.IsEnded ? (session.Delivery is { IsClosed: false } ? (Urgency.Routine, now) : null)
            : session.Delivery is { IsUnresponsive: true } ? (MustReissue(session) ? (Urgency.Routine, now) : null)
            : told.FirstAbove(wanted, now) is { } lowering ? (Urgency.Lowering, lowering.Start)
            : wanted.FirstAbove(told, now) is { } raise ? (Urgency.Raising, raise.Start)
            : MustReissue(session) || IsPlanOvertaken(session, now) ? (Urgency.Routine, now)
            : null;
    }

    private void Steer(TrackedSession session, DeliveryRow delivery, bool isRoomComing, DateTimeOffset issuedAt)
    {
        var (wanted, now) = (Wanted(session), issuedAt.Floor(Times.Second));
        var allowed = SafetyRule.Allow(
            wanted,
            delivery,
            session.FeederId,
            session.Record.MinPower.GetValueOrDefault(),
            ledger,
            now
        );
        var isWhole = !allowed.DiffersFrom(wanted, now);
        var isNews =
            MustReissue(session)
            || allowed.DiffersFrom(delivery.Latest, now)
            || (isWhole && IsPlanOvertaken(session, now));

        // A part of a raise costs the charger one more setpoint, so it waits while the whole may be near.
        var canWait =
            !isWhole && delivery.Latest.FirstAbove(allowed, now) is null && (isRoomComing || delivery.AwaitsAnswer);
        if (isNews && !canWait)
        {
            var reason =
                IsOverdrawNews(session) && !allowed.DiffersFrom(delivery.Latest, now) ? SetpointReason.Retry
                : isWhole ? SetpointReason.Planned
                : SetpointReason.HeldBack;

            // The plan's own object is kept where it can be, which spares a large fleet a copy of every schedule.
            Issue(session, delivery, isWhole ? wanted.From(now) : allowed, reason, issuedAt);
        }

        if (!isWhole)
        {
            waitingForRoom.Add(session);
            isPutOff |= canWait && isRoomComing;
        }
    }

    private void End(TrackedSession session, DeliveryRow delivery, DateTimeOffset issuedAt)
    {
        if (delivery.Latest.DiffersFrom(Schedule.Empty, issuedAt))
        {
            Issue(
                session,
                delivery with
                {
                    Status = ChargerStatus.Following,
                },
                Schedule.Empty,
                SetpointReason.Ended,
                issuedAt
            );
        }
        else if (delivery.IsPublished)
        {
            Update(session, delivery.Close(), issuedAt.Floor(Times.Second));
        }
    }

    private void Issue(
        TrackedSession session,
        DeliveryRow delivery,
        Schedule schedule,
        SetpointReason reason,
        DateTimeOffset issuedAt
    )
    {
        var now = issuedAt.Floor(Times.Second);
        var change = delivery.Latest.FirstAbove(schedule, now) ?? schedule.FirstAbove(delivery.Latest, now);
        var squeeze = session.IsEnded
            ? null
            : ledger.Tightest(session.FeederId, change?.Start ?? now, change?.End ?? now + Times.Second);
        var issued = delivery.Issue(schedule, session.Record, issuedAt) with
        {
            IsSentSinceOverdraw = session.IsOverdrawing,
        };
        outbox.Batch.Setpoints.Add(
            new(session.Id, issued.Issued, issued.ChargerId, issuedAt, schedule)
            {
                Reason = reason,
                PlanId = reason is SetpointReason.Planned or SetpointReason.HeldBack ? session.Plan?.PlanId : null,
                LimitFeederId = squeeze?.FeederId,
                LimitId = squeeze is { } at ? liveState.Grid.TightestLimitId(at.FeederId, at.At) : null,
                Headroom = squeeze?.Headroom,
            }
        );
        Update(session, issued, now);
        todo.Put(session, null);
    }

    /// <summary>Every change to a session passes here, so that the ledger, the agendas and the outbox cannot fall out of step.</summary>
    private void Update(TrackedSession session, DeliveryRow? delivery, DateTimeOffset now)
    {
        if (delivery is not null && !ReferenceEquals(delivery, session.Delivery))
        {
            outbox.Store(session, delivery, now);
            liveState.ForgetIfDone(session);
        }

        var isHere = session.Tree == tree;
        var isActive = isHere && !session.IsEnded;
        ledger.Book(session, isActive ? delivery?.Ceiling() ?? BeforeFirstSetpoint(session) : null, now);
        todo.Put(session, isHere ? UrgencyOf(session, now) : null);
        retries.Put(session, isActive ? delivery?.RetryAt : null);
        waitingForRoom.Remove(session);
        _ = isActive && delivery is { IsUnresponsive: true } ? unresponsive.Add(session) : unresponsive.Remove(session);
        if (isHere && delivery is { IsPublished: false })
        {
            outbox.Unpublished.Put(session, delivery.Timeouts);
        }
    }
}
