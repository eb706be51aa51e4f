using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>A live session with its gaps filled and its readings taken in: what the car still needs, and by when.</summary>
/// <param name="Departure">As given, or as assumed.</param>
/// <param name="MinEnergy">In all, as given or as assumed.</param>
/// <param name="Rest">What is left to plan, whatever the horizon. Null for a car that wants nothing more or cannot be steered.</param>
/// <param name="Fixed">What it may be drawing whatever the plan says.</param>
internal readonly record struct Need(
    MeterState? Meter, Energy Delivered, DateTimeOffset Departure, Energy MinEnergy, Session? Rest, Schedule? Fixed)
{
    /// <summary>A setpoint reaches its car a moment late. Making up for less than this would only send another.</summary>
    public static readonly Energy Slack = Energy.FromKilowattHours(0.01);

    /// <summary>What it can still get after a hastened end, and so is not short of.</summary>
    public Energy LeftForLater { get; init; }

    /// <summary>The least power of a car that must not be paused.</summary>
    public PowerPeriod? Floor { get; init; }

    public static Need Of(LiveSession session, LiveInput input, DateTimeOffset now)
    {
        var meter = Meters.Learn(session);
        var delivered = Meters.Delivered(session, meter, now);
        var (departure, minEnergy) = Wish(session, input);
        var need = new Need(meter, delivered, departure, minEnergy, null, session.Held);
        if (session.Held is { } held)
        {
            return need with { Fixed = Overdraw(held, meter, now) is { } over ? over.Then(held, over.Periods[^1].End) : held };
        }

        // Until its next reading, a car that takes more than it may is load like any other, and its setpoint stays.
        var planned = session.Planned ?? Schedule.Empty;
        var overdraw = Overdraw(planned, meter, now);
        var start = Times.Max(overdraw?.Periods[^1].End ?? now, session.Arrival.Floor(Times.Second));
        var received = delivered + planned.EnergyBetween(now, start);
        var power = Power.Min(session.MaxPower, Meters.Ceiling(meter, now)?.Most ?? session.MaxPower);
        var least = Energy.Max(Energy.Zero, minEnergy - received);
        var most = Energy.Max(least, (session.MaxEnergy ?? minEnergy) - received);
        var end = departure.Floor(Times.Second);

        // A need that is itself no more than a hair must not be taken for met before anything was given.
        if (session.Planned is not null && (received > Energy.Zero || !planned.Periods.IsEmpty))
        {
            (least, most) = Steady(least, most, planned.EnergyBetween(start, end <= start ? DateTimeOffset.MaxValue : end), meter);
        }

        if (end <= start)
        {
            (end, most) = (OverdueEnd(start, least, power, planned), least);
        }

        var rest = new Session(session.Id, session.FeederId, start, end, power, least, most)
        {
            MinPower = Power.Min(session.MinPower, power),
            Previous = session.Planned,
            Received = received,
            FullShare = departure <= start ? minEnergy : minEnergy.Within(session.MaxPower, departure - session.Arrival),
        };
        if (end <= start || most <= Energy.Zero)
        {
            return need with { Fixed = overdraw };
        }

        rest = PhaseTrial.Hasten(rest, session, now);
        (rest, var floor) = session.NeverPause ? Unbroken.Of(rest) : (rest, null);
        return need with { Rest = rest, Fixed = overdraw, Floor = floor, LeftForLater = least.Within(power, end - rest.Departure) };
    }

    public bool IsOverdue(DateTimeOffset now) => Departure <= now && MinEnergy - Delivered > Slack;

    private static (DateTimeOffset Departure, Energy MinEnergy) Wish(LiveSession session, LiveInput input)
    {
        var habit = session is { Departure: not null, MinEnergy: not null } ? null : input.History.HabitAt(session.ChargerId, session.Arrival);
        var departure = session.Departure ?? AssumedDeparture(session.Arrival, habit?.Stay ?? TimeSpan.FromHours(input.Settings.DefaultStayHours));

        // Nobody asked for an assumed need, so it is never more than the stay can give.
        var energy = session.MinEnergy
            ?? (habit?.Energy ?? Energy.FromKilowattHours(input.Settings.DefaultEnergyKwh)).Within(session.MaxPower, departure - session.Arrival);
        return (departure, Energy.Min(energy, session.MaxEnergy ?? energy));
    }

    private static DateTimeOffset AssumedDeparture(DateTimeOffset arrival, TimeSpan stay) =>
        Times.Max((arrival + stay).Floor(Times.QuarterHour), (arrival + Times.QuarterHour).Ceiling(Times.QuarterHour));

    /// <summary>Takes a need that is within a hair of what is planned to be just that. Meters get a wider hair than clocks.</summary>
    private static (Energy Least, Energy Most) Steady(Energy least, Energy most, Energy planned, MeterState? meter)
    {
        var hair = meter?.Trusted is null ? Slack.Millijoules : Math.Clamp(planned.Millijoules / 100, Slack.Millijoules, 10 * Slack.Millijoules);
        var (nearLeast, nearMost) = (Math.Abs((least - planned).Millijoules) <= hair, Math.Abs((most - planned).Millijoules) <= hair);
        return (nearLeast ? planned : least, nearMost || (nearLeast && most < planned) ? planned : most);
    }

    /// <summary>A car that should have left may go at any moment, so it gets no more time than it needs.</summary>
    private static DateTimeOffset OverdueEnd(DateTimeOffset start, Energy missing, Power power, Schedule planned)
    {
        if (missing <= Energy.Zero || power <= Power.Zero)
        {
            return start;
        }

        // An end that was planned stays until it is reached, or a car behind a tight feeder would get a new one every second.
        var seconds = Math.Min(((missing.Millijoules - 1) / power.Milliwatts) + 1, (long)TimeSpan.FromDays(1).TotalSeconds);
        var isUnderWay = planned.At(start) > Power.Zero && planned.EnergyBetween(start, DateTimeOffset.MaxValue) <= missing;
        var isBehind = isUnderWay && planned.At(start) < power;
        return isBehind ? planned.Periods[^1].End : start.AddSeconds(seconds);
    }

    private static Schedule? Overdraw(Schedule allowed, MeterState? meter, DateTimeOffset now)
    {
        if (meter is not { IsOverdrawing: true, Draw: { } draw })
        {
            return null;
        }

        var until = (Times.Min(draw.At, now) + Meters.DrawLasts).Ceiling(Times.QuarterHour);
        var peak = allowed.Between(now, until).Periods.Aggregate(draw.Value, (most, period) => Power.Max(most, period.Power));
        return until > now ? Schedule.Of(new PowerPeriod(now, until, peak)) : null;
    }
}
