using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning;

namespace Aggregator.Market;

/// <summary>
/// Cuts a delivery day out of a longer problem. Most stays cross midnight, and dividing their energy by time would buy
/// it in the dear evening. So the longer problem is planned, and each car brings to the day what that plan does not
/// give it before or after.
/// </summary>
public static class DeliveryWindow
{
    /// <summary>How far the longer problem should reach to either side.</summary>
    public static readonly TimeSpan Margin = TimeSpan.FromHours(24);

    public static PlanInput Cut(PlanInput longer, DateTimeOffset start, DateTimeOffset end)
    {
        // What is held for the days around is settled. What is held within the window is what the bid is to decide
        // anew.
        var before = longer.Position.Select(period => period with { End = Times.Min(period.End, start) });
        var after = longer.Position.Select(period => period with { Start = Times.Max(period.Start, end) });
        var settled = before.Concat(after).Where(period => period.End > period.Start);
        var plan = Planner.Plan(longer with { Position = [.. settled] });
        var sessions = longer
            .Sessions.Zip(plan.Schedules, (session, schedule) => (Session: session, Schedule: schedule))
            .Where(car => car.Session.Arrival < end && car.Session.Departure > start)
            .Select(car => Within(car.Session, car.Schedule, start, end));
        var prices = longer
            .Prices.Where(price => price.Start < end && price.End > start)
            .Select(price => price with { Start = Times.Max(price.Start, start), End = Times.Min(price.End, end) });
        return longer with { Sessions = [.. sessions], Prices = [.. prices], Position = [] };
    }

    private static Session Within(Session session, Schedule planned, DateTimeOffset start, DateTimeOffset end)
    {
        var outside = planned.Energy - planned.EnergyBetween(start, end);
        return session with
        {
            Arrival = Times.Max(session.Arrival, start),
            Departure = Times.Min(session.Departure, end),
            MinEnergy = Energy.Max(Energy.Zero, session.MinEnergy - outside),
            MaxEnergy = Energy.Max(Energy.Zero, session.MaxEnergy - outside),
            Previous = null,
        };
    }
}
