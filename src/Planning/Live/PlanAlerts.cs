using Aggregator.Domain;
using Aggregator.Flexibility;
using static System.FormattableString;

namespace Aggregator.Planning.Live;

/// <summary>Puts into words what an operator should know about a plan.</summary>
public static class PlanAlerts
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
            var (session, need) = (input.Sessions[index], live.Needs[index]);
            if (!live.IsOnKnownFeeder(session))
            {
                alerts.Add(
                    About(
                        session,
                        PlanAlert.UnknownFeeder,
                        $"It waits at 0 kW: feeder '{session.FeederId}' is unknown or has no path to a root."
                    )
                );
                continue;
            }

            if (need.IsOverdue(live.Now))
            {
                alerts.Add(
                    About(
                        session,
                        PlanAlert.Overdue,
                        $"It is past its departure and still {Missing(session, need)} short."
                    )
                );
            }
            else if (
                sessions[index].Shortfall is { } shortfall
                && shortfall.Missing > WorthTelling
                && session.FixedLoad is null
            )
            {
                var cause =
                    shortfall.BottleneckFeederId is { } feeder ? $"feeder '{feeder}' has too little headroom"
                    : need.Parts is [var part, ..] && part.MaxPower < session.MaxPower
                        ? "it takes less power than it is offered"
                    : "its stay is too short";
                alerts.Add(
                    new(
                        PlanAlert.Shortfall,
                        $"It {(need.TopUp is null ? "will" : "is likely to")} leave {Kwh(shortfall.Missing)} short: {cause}.",
                        shortfall.BottleneckFeederId,
                        session.Id
                    )
                );
            }

            if (
                need.Floor is { } floor
                && UninterruptibleCharging.FirstPause(sessions[index].Schedule, floor.Start) is { } pause
                && (need.TopUp is null || pause < floor.End)
            )
            {
                alerts.Add(
                    About(
                        session,
                        PlanAlert.Paused,
                        $"It should never be paused, but its feeders have no room for it at {Time(pause)}."
                    )
                );
            }

            if (need.Meter is { } meter)
            {
                AddMeterAlerts(alerts, session, need, meter);
            }
        }

        return alerts;
    }

    private static IEnumerable<PlanAlert> AboutTrees(PlanInput problem, Plan plan)
    {
        foreach (var (feeder, from, energy) in plan.BaseLoadExcesses)
        {
            yield return new(
                PlanAlert.BaseLoadOverLimit,
                $"The base load alone is {Kwh(energy)} over the limit, first at {Time(from)}.",
                feeder
            );
        }

        foreach (
            var (feeder, from, energy) in plan.LowerLimitMisses.Where(miss =>
                miss.Energy > WorthTelling && !UninterruptibleCharging.IsOwnFeeder(miss.FeederId)
            )
        )
        {
            yield return new(
                PlanAlert.LowerLimitMissed,
                $"The cars stay {Kwh(energy)} below the lower limit, first at {Time(from)}.",
                feeder
            );
        }

        var root = problem.Feeders.FirstOrDefault(feeder => feeder.ParentId is null)?.Id;
        if (
            problem.Sessions.Count > 0
            && problem.Prices.FirstOrDefault(price => price.IsEstimate) is { IsEstimate: true } estimate
        )
        {
            yield return new(
                PlanAlert.PricesEstimated,
                $"Prices are missing, first at {Time(estimate.Start)}. The plan uses estimates.",
                root
            );
        }

        if (plan.Deviation > WorthTelling)
        {
            yield return new(
                PlanAlert.PositionMissed,
                $"The cars can come no nearer to the position than {Kwh(plan.Deviation)}.",
                root
            );
        }
    }

    private static void AddMeterAlerts(List<PlanAlert> alerts, TrackedSession session, Need need, MeterState meter)
    {
        if (meter.Doubted is { } doubted)
        {
            alerts.Add(
                About(
                    session,
                    PlanAlert.ImplausibleReading,
                    $"A reading of {doubted.Value} at {Time(doubted.At)} is ignored."
                )
            );
        }
        else if (session.PowerReading is { } draw && !Meters.IsPlausible(draw, session))
        {
            alerts.Add(
                About(
                    session,
                    PlanAlert.ImplausibleReading,
                    $"A reading of {draw.Value} at {Time(draw.At)} is ignored."
                )
            );
        }

        if (meter is { IsOverdrawing: true, Draw: { } over } && need.Fixed is not null)
        {
            var allowed = session.Followed.At(over.At);
            alerts.Add(
                About(
                    session,
                    PlanAlert.Overdrawing,
                    $"It draws {over.Value} where {allowed} is allowed. Other cars make room."
                )
            );
        }
        else if (
            meter is { Ceiling: not null, Draw: { } under }
            && Meters.IsIdle(under.Value)
            && need.MinEnergy - need.Delivered > WorthTelling
        )
        {
            alerts.Add(
                About(
                    session,
                    PlanAlert.NotDrawing,
                    $"It takes none of the power offered, and is {Missing(session, need)} short."
                )
            );
        }
    }

    private static string Missing(TrackedSession session, Need need) =>
        (session.MinEnergy is null ? "an estimated " : "") + Kwh(need.MinEnergy - need.Delivered);

    private static PlanAlert About(TrackedSession session, string kind, string detail) =>
        new(kind, detail, session.FeederId, session.Id);

    private static string Kwh(Energy energy) => Invariant($"{energy.KilowattHours:0.##} kWh");

    private static string Time(DateTimeOffset time) => Invariant($"{time.UtcDateTime:s}Z");
}
