using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>The service's policy: from what is known now to schedules, shortfalls and alerts. It has no clock and no memory.</summary>
internal static class LivePlanner
{
    public static LivePlan Plan(LiveInput input)
    {
        var live = new LiveProblem(input);
        var problem = live.ForSetpoints();
        var plan = Planner.Plan(problem);
        var shortfalls = plan.Shortfalls.ToDictionary(shortfall => shortfall.SessionId);
        var kept = KeptSetpoints.Of(input, live, problem);
        var sessions = new SessionPlan[input.Sessions.Count];
        for (var (index, planned) = (0, 0); index < sessions.Length; index++)
        {
            var (session, need) = (input.Sessions[index], live.Needs[index]);
            var solved = need.Rest is null ? Schedule.Empty : plan.Schedules[planned++];
            var schedule = ScheduleOf(session, need, kept.GetValueOrDefault(index), solved, live.Now);
            var shortfall = need.Rest is null ? Unplanned(session, need, schedule, live.Now) : shortfalls.GetValueOrDefault(session.Id);
            shortfall = shortfall is null ? null : shortfall with { Missing = shortfall.Missing - need.LeftForLater };
            var isChanged = !ReferenceEquals(schedule, session.Planned);
            sessions[index] = new(
                schedule, isChanged, shortfall?.Missing > Need.Slack ? shortfall : null, need.Delivered, need.Departure, need.MinEnergy, need.Meter);
        }

        return new(sessions, Alerts.Of(input, live, problem, plan, sessions), ValidUntil(input, live, problem, sessions)) { Prices = problem.Prices };
    }

    /// <summary>The planning problem of a period from now on: what is left of each real session, then the expected ones.</summary>
    public static PlanInput Problem(LiveInput input, DateTimeOffset start, DateTimeOffset end) => new LiveProblem(input).ForPeriod(start, end);

    private static Schedule ScheduleOf(LiveSession session, Need need, Schedule? kept, Schedule solved, DateTimeOffset now)
    {
        var schedule = (session, need) switch
        {
            ({ Held: { } held }, { Fixed: not null }) => held,
            (_, { Fixed: { } overdraw }) when kept is not null => kept.Then(solved, overdraw.Periods[^1].End),
            _ => solved,
        };
        if (ReferenceEquals(schedule, session.Planned))
        {
            return schedule;
        }

        schedule = schedule.Between(now, DateTimeOffset.MaxValue);
        return session.Planned?.IsFrom(now, schedule.Periods.AsSpan()) == true ? session.Planned : schedule;
    }

    /// <summary>The shortfall of a car that the planner did not see: it waits for its feeder, or its charger does not listen.</summary>
    private static Shortfall? Unplanned(LiveSession session, Need need, Schedule schedule, DateTimeOffset now)
    {
        var missing = need.MinEnergy - need.Delivered - schedule.EnergyBetween(now, need.Departure);
        return missing > Energy.Zero ? new(session.Id, missing, null) : null;
    }

    private static DateTimeOffset ValidUntil(LiveInput input, LiveProblem live, PlanInput problem, SessionPlan[] sessions)
    {
        // An expected car that does not come leaves its part of a position or of a lower limit to the real ones.
        var countsOnExpected = problem.Sessions is [.., { IsExpected: true }] && (problem.Position.Count > 0 || input.Feeders.Any(feeder =>
            feeder.MinRating is not null || feeder.Limits.Any(limit => limit.Min is not null && limit.End > live.Now)));
        var until = countsOnExpected ? live.Now.Floor(Times.QuarterHour) + Times.QuarterHour : live.Now.AddDays(1);
        for (var index = 0; index < sessions.Length; index++)
        {
            var need = live.Needs[index];
            until = Earlier(until, need.Rest?.Departure > problem.End ? live.NextHorizon : null);
            until = Earlier(until, sessions[index].Shortfall is null ? null : need.Rest?.Departure);
            until = Earlier(until, need.Rest is null ? null : Meters.Ceiling(need.Meter, live.Now)?.Until);
            until = Earlier(until, PhaseTrial.End(input.Sessions[index], input.Sessions[index].Followed) ?? PhaseTrial.End(input.Sessions[index], sessions[index].Schedule));
            until = Earlier(until, need.Meter is { IsOverdrawing: true } ? need.Fixed?.Periods.LastOrDefault().End : null);
        }

        return until;

        DateTimeOffset Earlier(DateTimeOffset one, DateTimeOffset? other) => other > live.Now && other < one ? other.Value : one;
    }
}
