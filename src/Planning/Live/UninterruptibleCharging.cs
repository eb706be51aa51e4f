using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <param name="Floor">The least power that it must get, or null if it needs too little for one.</param>
public readonly record struct FlooredStay(Session Session, PowerPeriod? Floor);

/// <summary>
/// Some cars fall asleep in a pause and never wake. Such a car gets a floor under its power from now until it has what
/// it needs. The floor is the lower limit of a feeder of the car's own, so it gives way to upper limits and to nothing
/// else.
/// </summary>
public static class UninterruptibleCharging
{
    // No id from outside holds a control character.
    private const string OwnFeeder = "\0";

    // Rounding may leave a slot a milliwatt under its floor, and under a car's minimum that would mean a pause.
    private static readonly Power Margin = Power.FromKilowatts(0.001);

    /// <summary>
    /// The floor for the rest of a stay, and that rest with no more energy than the floor can carry without a break.
    /// </summary>
    public static FlooredStay Of(Session rest)
    {
        var start = rest.Arrival;
        var needMillijoules = rest.MinEnergy.Millijoules;
        var least = Power.Min(rest.MaxPower, Power.Max(rest.MinPower + Margin, Meters.SixAmperes));
        if (least <= Power.Zero || needMillijoules < least.Milliwatts)
        {
            return new(rest, null);
        }

        var even = new Power(needMillijoules / (long)(rest.Departure - start).TotalSeconds);
        if (even.Milliwatts >= least.Milliwatts - (Margin.Milliwatts / 2))
        {
            return new(rest with { MaxEnergy = rest.MinEnergy }, new(start, rest.Departure, Power.Min(least, even)));
        }

        // The need does not last for the stay. Ending on a quarter hour spares the plan a slot, and is worth up to
        // twice the power.
        var slowestSeconds = needMillijoules / least.Milliwatts;
        var quarterSeconds = (long)(start.AddSeconds(slowestSeconds).Floor(Times.QuarterHour) - start).TotalSeconds;
        var canEndOnQuarter =
            2 * quarterSeconds >= slowestSeconds && needMillijoules / quarterSeconds <= rest.MaxPower.Milliwatts;
        var floor = canEndOnQuarter
            ? new PowerPeriod(start, start.AddSeconds(quarterSeconds), new(needMillijoules / quarterSeconds))
            : new PowerPeriod(start, start.AddSeconds(slowestSeconds), least);
        return new(rest with { MinEnergy = floor.Energy, MaxEnergy = floor.Energy }, floor);
    }

    /// <summary>Moves each car that has a floor onto its own feeder.</summary>
    /// <param name="floors">By session id.</param>
    public static PlanInput Impose(PlanInput problem, Dictionary<string, PowerPeriod> floors)
    {
        if (floors.Count == 0)
        {
            return problem;
        }

        var feeders = problem.Feeders.ToList();
        var sessions = problem.Sessions.ToArray();
        foreach (ref var session in sessions.AsSpan())
        {
            if (!session.IsExpected && floors.TryGetValue(session.Id, out var floor))
            {
                feeders.Add(
                    new(OwnFeeder + session.Id, session.FeederId)
                    {
                        Limits = [new(floor.Start, floor.End, new(null, floor.Power))],
                    }
                );
                session = session with { FeederId = feeders[^1].Id };
            }
        }

        return problem with
        {
            Feeders = feeders,
            Sessions = sessions,
        };
    }

    public static bool IsOwnFeeder(string feederId) => feederId.StartsWith(OwnFeeder, StringComparison.Ordinal);

    /// <summary>When a schedule first lets the car wait for power that is to come later, if it does.</summary>
    public static DateTimeOffset? FirstPause(Schedule schedule, DateTimeOffset from)
    {
        foreach (var period in schedule.After(from))
        {
            if (period.Start > from)
            {
                return from;
            }

            from = period.End;
        }

        return null;
    }
}
