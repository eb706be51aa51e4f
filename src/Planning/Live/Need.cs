using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>A live session with its readings taken in: what the car still needs, and by when.</summary>
/// <param name="Departure">As given, or as forecast.</param>
/// <param name="MinEnergy">In all, as given or as forecast.</param>
/// <param name="Parts">What is left to plan, in order of time. None for a car that wants nothing more or cannot be steered.</param>
/// <param name="Fixed">What it may be drawing whatever the plan says.</param>
public readonly record struct Need(
    MeterState? Meter,
    Energy Delivered,
    DateTimeOffset Departure,
    Energy MinEnergy,
    IReadOnlyList<Session> Parts,
    Schedule? Fixed
)
{
    /// <summary>Stands for no maximum. It is more than any charger gives within the longest horizon.</summary>
    private static readonly Energy Unbounded = Energy.FromKilowattHours(1e7);

    /// <summary>A setpoint reaches its car a moment late. Making up for less than this would only send another.</summary>
    public static readonly Energy Slack = Energy.FromKilowattHours(0.01);

    /// <summary>What it can still get after a hastened end, and so is not short of.</summary>
    public Energy LeftForLater { get; init; }

    /// <summary>The least power of a car that must not be paused.</summary>
    public PowerPeriod? Floor { get; init; }

    /// <summary>What it is allowed beyond its parts, where there is room.</summary>
    public TopUp? TopUp { get; init; }

    /// <param name="prices">Needed only for a car whose departure or energy is a forecast.</param>
    public static Need Of(TrackedSession session, LiveInput input, DateTimeOffset now, Lazy<QuarterPrices> prices)
    {
        var meter = Meters.Learn(session);
        var delivered = DeliveredEnergy.At(session, meter, now);
        var minEnergy = session.MinEnergy is { } stated ? Energy.Min(stated, session.MaxEnergy ?? stated) : delivered;

        // Until its next reading, a car that takes more than it may is load like any other, and its setpoint stays.
        var planned = session.Planned ?? Schedule.Empty;
        var overdraw = Overdraw(session.FixedLoad ?? planned, meter, now);
        var start = Times.Max(overdraw?.Periods[^1].End ?? now, session.Arrival.Floor(Times.Second));
        var received = delivered + planned.EnergyBetween(now, start);
        var power = Power.Min(session.MaxPower, Meters.Ceiling(meter, now)?.Most ?? session.MaxPower);
        var least = Energy.Max(Energy.Zero, minEnergy - received);
        var most = Energy.Max(least, (session.MaxEnergy ?? session.MinEnergy ?? Unbounded) - received);
        var end = Hedge.Suits(session) ? prices.Value.End : session.Departure.GetValueOrDefault().Floor(Times.Second);

        // A need that is itself within the deadband must not be taken for met before anything was given.
        if (
            session is { Planned: not null, MinEnergy: not null }
            && (received > Energy.Zero || !planned.Periods.IsEmpty)
        )
        {
            (least, most) = Steady(
                least,
                most,
                planned.EnergyBetween(start, end <= start ? DateTimeOffset.MaxValue : end),
                meter
            );
        }

        var need = new Need(meter, delivered, session.Departure ?? end, minEnergy, [], overdraw);
        var rest = new Session(session.Id, session.FeederId, start, end, power, least, most)
        {
            MinPower = Power.Min(session.MinPower, power),
            Priority = session.Priority,
            Previous = session.Planned,
            Received = received,
        };
        if (!Hedge.Suits(session))
        {
            need = need.WithStatedStay(session, rest, now);
        }
        else if (start < end && power > Power.Zero)
        {
            need = Hedge.Plan(session, need, rest, input, prices.Value);
        }

        if (session.FixedLoad is { } held)
        {
            return need.Unsteered() with { Fixed = overdraw?.Then(held, overdraw.Periods[^1].End) ?? held };
        }

        return need;
    }

    public bool IsOverdue(DateTimeOffset now) => Departure <= now && MinEnergy - Delivered > Slack;

    /// <summary>The same need with nothing to plan for it.</summary>
    public Need Unsteered() =>
        this with
        {
            Parts = [],
            TopUp = null,
            Floor = null,
            Fixed = null,
            LeftForLater = Energy.Zero,
        };

    /// <summary>A stay whose departure and energy are both stated is one part.</summary>
    private Need WithStatedStay(TrackedSession session, Session rest, DateTimeOffset now)
    {
        rest = rest with
        {
            FullShare =
                Departure <= rest.Arrival ? MinEnergy : MinEnergy.Within(session.MaxPower, Departure - session.Arrival),
        };
        if (rest.Departure <= rest.Arrival)
        {
            var end = OverdueEnd(rest.Arrival, rest.MinEnergy, rest.MaxPower, session.Planned ?? Schedule.Empty);
            rest = rest with { Departure = end, MaxEnergy = rest.MinEnergy };
        }

        if (rest.Departure <= rest.Arrival || rest.MaxEnergy <= Energy.Zero)
        {
            return this;
        }

        var hastened = PhaseTrial.Hasten(rest, session, now);
        var (part, floor) = session.NeverPause ? UninterruptibleCharging.Of(hastened) : (hastened, null);
        var leftForLater = rest.MinEnergy.Within(rest.MaxPower, rest.Departure - part.Departure);
        return this with { Parts = [part], Floor = floor, LeftForLater = leftForLater };
    }

    /// <summary>Takes a need that is within a hair of what is planned to be just that. Meters get a wider hair than clocks.</summary>
    private static (Energy Least, Energy Most) Steady(Energy least, Energy most, Energy planned, MeterState? meter)
    {
        var hair = meter?.Trusted is null
            ? Slack.Millijoules
            : Math.Clamp(planned.Millijoules / 100, Slack.Millijoules, 10 * Slack.Millijoules);
        var (nearLeast, nearMost) = (
            Math.Abs((least - planned).Millijoules) <= hair,
            Math.Abs((most - planned).Millijoules) <= hair
        );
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
        var seconds = Math.Min(
            ((missing.Millijoules - 1) / power.Milliwatts) + 1,
            (long)TimeSpan.FromDays(1).TotalSeconds
        );
        var isUnderWay =
            planned.At(start) > Power.Zero && planned.EnergyBetween(start, DateTimeOffset.MaxValue) <= missing;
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
        var peak = allowed
            .Between(now, until)
            .Periods.Aggregate(draw.Value, (most, period) => Power.Max(most, period.Power));
        return until > now ? Schedule.Of(new PowerPeriod(now, until, peak)) : null;
    }
}
