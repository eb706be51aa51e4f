using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// The service's policy: from what is known now to schedules, shortfalls and alerts. It has no clock and no memory.
/// </summary>
/// <remarks>
/// <see cref="LiveProblem"/> turns each session into parts with deadlines, and <see cref="Planner"/> solves them all at
/// once. The parts' schedules are joined again, <see cref="TopUps"/> hands out the capacity that is left, and a
/// schedule that has not changed stays the same object. Every plan visits every session of its tree.
/// </remarks>
public static class LivePlanner
{
    public static LivePlan Plan(LiveInput input)
    {
        var live = new LiveProblem(input);
        var problem = live.ForSetpoints();
        var plan = Planner.Plan(problem);
        var shortfalls = plan.Shortfalls.ToDictionary(shortfall => shortfall.SessionId);
        var kept = KeptSetpoints.Of(input, live, problem);
        var solved = Joined(live.Needs, plan);
        TopUps.Add(input, live, solved);
        var sessions = new SessionPlan[input.Sessions.Count];
        for (var index = 0; index < sessions.Length; index++)
        {
            var session = input.Sessions[index];
            var need = live.Needs[index];
            var schedule = ScheduleOf(session, need, kept.GetValueOrDefault(index), solved[index], live.Now);
            var shortfall = ShortfallOf(session, need, schedule, shortfalls, live.Now);
            var isChanged = !ReferenceEquals(schedule, session.Planned);
            sessions[index] = new(
                schedule,
                isChanged,
                shortfall?.Missing > Need.Slack ? shortfall : null,
                need.Delivered,
                need.Departure,
                need.MinEnergy,
                need.Meter
            );
        }

        var validUntil = ValidUntil(input, live, problem, sessions, shortfalls);
        return new(sessions, PlanAlerts.Of(input, live, problem, plan, sessions), validUntil)
        {
            Prices = problem.Prices,
        };
    }

    /// <summary>
    /// The planning problem of a period from now on: what is left of each real session, then the expected ones.
    /// </summary>
    public static PlanInput Problem(LiveInput input, DateTimeOffset start, DateTimeOffset end) =>
        new LiveProblem(input).ForPeriod(start, end);

    /// <summary>For each session, the schedules of its parts one after another.</summary>
    private static Schedule[] Joined(Need[] needs, Plan plan)
    {
        var schedules = new Schedule[needs.Length];
        var next = 0;
        for (var index = 0; index < needs.Length; index++)
        {
            var parts = needs[index].Parts;
            schedules[index] = parts.Count == 0 ? Schedule.Empty : plan.Schedules[next];
            for (var part = 1; part < parts.Count; part++)
            {
                schedules[index] = schedules[index].Then(plan.Schedules[next + part], parts[part].Arrival);
            }

            next += parts.Count;
        }

        return schedules;
    }

    private static Schedule ScheduleOf(
        LiveSession session,
        Need need,
        Schedule? kept,
        Schedule solved,
        DateTimeOffset now
    )
    {
        var schedule = solved;
        if (need.Fixed is not null && session.FixedLoad is { } fixedLoad)
        {
            schedule = fixedLoad;
        }
        else if (need.Fixed is { } overdraw && kept is not null)
        {
            schedule = kept.Then(solved, overdraw.Periods[^1].End);
        }

        if (ReferenceEquals(schedule, session.Planned))
        {
            return schedule;
        }

        schedule = schedule.Between(now, DateTimeOffset.MaxValue);
        return session.Planned?.IsFrom(now, schedule.Periods.AsSpan()) == true ? session.Planned : schedule;
    }

    /// <param name="ofParts">What the engine could not give, by the id of the part.</param>
    private static Shortfall? ShortfallOf(
        LiveSession session,
        Need need,
        Schedule schedule,
        Dictionary<string, Shortfall> ofParts,
        DateTimeOffset now
    )
    {
        if (need is { TopUp: null, Parts: [var stay] })
        {
            var shortfall = ofParts.GetValueOrDefault(stay.Id);
            return shortfall is null ? null : shortfall with { Missing = shortfall.Missing - need.LeftForLater };
        }

        // The engine did not see the whole stay: it saw parts of it, or the car cannot be steered.
        var until = need.Departure > now || need.TopUp is null ? need.Departure : DateTimeOffset.MaxValue;
        var missing = need.MinEnergy - need.Delivered - schedule.EnergyBetween(now, until);
        var bottlenecks = need.Parts.Select(part => ofParts.GetValueOrDefault(part.Id)?.BottleneckFeederId);
        return missing > Energy.Zero
            ? new(session.Id, missing, bottlenecks.FirstOrDefault(id => id is not null))
            : null;
    }

    /// <summary>The first time at which something that the plan counted on runs out.</summary>
    private static DateTimeOffset ValidUntil(
        LiveInput input,
        LiveProblem live,
        PlanInput problem,
        SessionPlan[] sessions,
        Dictionary<string, Shortfall> shortfalls
    )
    {
        // An expected car that does not come leaves its part of a position or of a lower limit to the real ones.
        var countsOnExpected =
            problem.Sessions is [.., { IsExpected: true }] && (problem.Position.Count > 0 || HasLowerLimit());
        var nextQuarter = live.Now.Floor(Times.QuarterHour) + Times.QuarterHour;
        var until = countsOnExpected ? nextQuarter : live.Now.AddDays(1);
        for (var index = 0; index < sessions.Length; index++)
        {
            var need = live.Needs[index];
            var session = input.Sessions[index];
            var due = need.Parts is [.., var last] ? last.Departure : (DateTimeOffset?)null;
            var hasTopUp = need.TopUp is not null;
            if (due > problem.End || hasTopUp || session.Arrival >= live.HorizonEnd)
            {
                ExpireAt(live.NextHorizon);
            }

            if (due is { } dueAt && (sessions[index].Shortfall is not null || hasTopUp))
            {
                // A small remainder that gets no power would otherwise fall due again every few seconds.
                var isBlocked = sessions[index].Schedule.EnergyBetween(live.Now, dueAt) == Energy.Zero;
                ExpireAt(isBlocked ? Times.Max(dueAt, nextQuarter) : dueAt);
            }

            if (due is not null)
            {
                ExpireAt(Meters.Ceiling(need.Meter, live.Now)?.Until);
            }

            // Who is most urgent changes as cars wait, so scarce room is handed out anew each quarter hour.
            if (hasTopUp && need.Parts.Any(part => shortfalls.ContainsKey(part.Id)))
            {
                ExpireAt(nextQuarter);
            }

            if (need.Meter is { IsOverdrawing: true })
            {
                ExpireAt(need.Fixed?.Periods.LastOrDefault().End);
            }

            ExpireAt(PhaseTrial.End(session, session.Followed) ?? PhaseTrial.End(session, sessions[index].Schedule));
        }

        return until;

        bool HasLowerLimit() =>
            input.Feeders.Any(feeder =>
                feeder.Rating.Min is not null
                || feeder.Limits.Any(limit => limit.Bounds.Min is not null && limit.End > live.Now)
            );

        void ExpireAt(DateTimeOffset? time)
        {
            if (time > live.Now && time < until)
            {
                until = time.Value;
            }
        }
    }
}
