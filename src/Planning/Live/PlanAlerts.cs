using Aggregator.Domain;
using Aggregator.Flexibility;
using static System.FormattableString;

namespace Aggregator.Planning.Live;

/// <summary>Puts into words what an operator should know about a plan.</summary>
internal static class PlanAlerts
{
    private static readonly Energy WorthTelling = Energy.FromKilowattHours(0.05);

    public static List<PlanAlert> Of(
        LiveInput input,
        LiveProblem live,
        PlanInput problem,
        Plan plan,
        SessionPlan[] sessions
    )
    {
        List<PlanAlert> alerts = [.. AboutTrees(problem, plan)];
        for (var index = 0; index < sessions.Length; index++)
        {
            var session = input.Sessions[index];
            if (!live.IsOnKnownFeeder(session))
            {
                var detail = $"It waits at 0 kW: feeder '{session.FeederId}' is unknown or has no path to a root.";
                alerts.Add(About(session, PlanAlert.UnknownFeeder, detail));
                continue;
            }

            var need = live.Needs[index];
            Add(AboutShortfall(session, need, sessions[index].Shortfall, live.Now));
            Add(AboutPause(session, need, sessions[index].Schedule));
            Add(AboutReadings(session, need.Meter));
            Add(AboutDraw(session, need));
        }

        return alerts;

        void Add(PlanAlert? alert)
        {
            if (alert is not null)
            {
                alerts.Add(alert);
            }
        }
    }

    private static IEnumerable<PlanAlert> AboutTrees(PlanInput problem, Plan plan)
    {
        foreach (var (feeder, from, energy) in plan.BaseLoadExcesses)
        {
            var detail = $"The base load alone is {Kwh(energy)} over the limit, first at {Time(from)}.";
            yield return new(PlanAlert.BaseLoadOverLimit, detail, feeder);
        }

        foreach (var (feeder, from, energy) in plan.LowerLimitMisses)
        {
            if (energy > WorthTelling && !UninterruptibleCharging.IsOwnFeeder(feeder))
            {
                var detail = $"The cars stay {Kwh(energy)} below the lower limit, first at {Time(from)}.";
                yield return new(PlanAlert.LowerLimitMissed, detail, feeder);
            }
        }

        var root = problem.Feeders.FirstOrDefault(feeder => feeder.ParentId is null)?.Id;
        var estimate = problem.Prices.FirstOrDefault(price => price.IsEstimate);
        if (problem.Sessions.Count > 0 && estimate is { IsEstimate: true })
        {
            var detail = $"Prices are missing, first at {Time(estimate.Start)}. The plan uses estimates.";
            yield return new(PlanAlert.PricesEstimated, detail, root);
        }

        if (plan.Deviation > WorthTelling)
        {
            var detail = $"The cars can come no nearer to the position than {Kwh(plan.Deviation)}.";
            yield return new(PlanAlert.PositionMissed, detail, root);
        }
    }

    private static PlanAlert? AboutShortfall(LiveSession session, Need need, Shortfall? shortfall, DateTimeOffset now)
    {
        if (need.IsOverdue(now))
        {
            var overdue = $"It is past its departure and still {Missing(session, need)} short.";
            return About(session, PlanAlert.Overdue, overdue);
        }

        if (shortfall is null || shortfall.Missing <= WorthTelling || session.FixedLoad is not null)
        {
            return null;
        }

        var will = need.TopUp is null ? "will" : "is likely to";
        var detail = $"It {will} leave {Kwh(shortfall.Missing)} short: {Cause(session, need, shortfall)}.";
        return new(PlanAlert.Shortfall, detail, shortfall.BottleneckFeederId, session.Id);
    }

    private static string Cause(LiveSession session, Need need, Shortfall shortfall)
    {
        if (shortfall.BottleneckFeederId is { } feeder)
        {
            return $"feeder '{feeder}' has too little headroom";
        }

        var takesLess = need.Parts is [var part, ..] && part.MaxPower < session.MaxPower;
        return takesLess ? "it takes less power than it is offered" : "its stay is too short";
    }

    private static PlanAlert? AboutPause(LiveSession session, Need need, Schedule schedule)
    {
        if (need.Floor is not { } floor || UninterruptibleCharging.FirstPause(schedule, floor.Start) is not { } pause)
        {
            return null;
        }

        // A gap before a mere top-up interrupts nothing that the car is counted on to need.
        if (need.TopUp is not null && pause >= floor.End)
        {
            return null;
        }

        var detail = $"It should never be paused, but its feeders have no room for it at {Time(pause)}.";
        return About(session, PlanAlert.Paused, detail);
    }

    private static PlanAlert? AboutReadings(LiveSession session, MeterState? meter)
    {
        if (meter?.Doubted is { } doubted)
        {
            return Ignored(session, doubted);
        }

        if (session.PowerReading is { } draw && !Meters.IsPlausible(draw, session))
        {
            return Ignored(session, draw);
        }

        return null;
    }

    private static PlanAlert? AboutDraw(LiveSession session, Need need)
    {
        if (need.Meter is not { Draw: { } draw } meter)
        {
            return null;
        }

        if (meter.IsOverdrawing && need.Fixed is not null)
        {
            var detail =
                $"It draws {draw.Value} where {session.Followed.At(draw.At)} is allowed. Other cars make room.";
            return About(session, PlanAlert.Overdrawing, detail);
        }

        if (meter.Ceiling is not null && Meters.IsIdle(draw.Value) && need.MinEnergy - need.Delivered > WorthTelling)
        {
            var detail = $"It takes none of the power offered, and is {Missing(session, need)} short.";
            return About(session, PlanAlert.NotDrawing, detail);
        }

        return null;
    }

    private static PlanAlert Ignored<T>(LiveSession session, Reading<T> reading) =>
        About(session, PlanAlert.ImplausibleReading, $"A reading of {reading.Value} at {Time(reading.At)} is ignored.");

    private static string Missing(LiveSession session, Need need) =>
        (session.MinEnergy is null ? "an estimated " : "") + Kwh(need.MinEnergy - need.Delivered);

    private static PlanAlert About(LiveSession session, string kind, string detail) =>
        new(kind, detail, session.FeederId, session.Id);

    private static string Kwh(Energy energy) => Invariant($"{energy.KilowattHours:0.##} kWh");

    private static string Time(DateTimeOffset time) => Invariant($"{time.UtcDateTime:s}Z");
}
