using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>Decides which readings to believe, and what they say about how a car follows its setpoints.</summary>
public static class Meters
{
    /// <summary>On one phase: the least that any car charges at.</summary>
    public static readonly Power SixAmperes = Power.FromKilowatts(1.38);

    /// <summary>What every car can start at.</summary>
    public static readonly Power SixAmperesOnThreePhases = Power.FromKilowatts(4.14);

    /// <summary>How long a measured draw is taken to last if no newer reading comes.</summary>
    public static readonly TimeSpan DrawLasts = Times.QuarterHour;

    // A car follows a new setpoint within seconds, but may take minutes to wake.
    private static readonly TimeSpan Reaction = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Waking = TimeSpan.FromMinutes(2);

    // Some cars take nothing at a low offer, so one that idles is tried at full power again after this long.
    private static readonly TimeSpan Retry = TimeSpan.FromMinutes(30);

    private static readonly TimeSpan CeilingLasts = TimeSpan.FromHours(1);

    private static readonly Power Noise = Power.FromKilowatts(0.2);

    /// <summary>The session's meter state with its newest readings taken in. It is the same object if they teach nothing.</summary>
    public static MeterState? Learn(TrackedSession session)
    {
        if (session is { EnergyReading: null, PowerReading: null, StateOfCharge: null })
        {
            return session.Meter;
        }

        var before = session.Meter ?? new();
        var state = session.EnergyReading is { } delivered ? WithEnergy(before, delivered, session) : before;
        if (state.Trusted is { } trusted && trusted != before.Trusted)
        {
            var previous = before.Trusted ?? new(session.Arrival, Energy.Zero);
            state = FullCars.WithEnergy(state, previous, trusted, session.Followed);
        }

        if (session.PowerReading is { } draw && draw != state.Draw && !(draw.At < state.Draw?.At))
        {
            state = IsPlausible(draw, session) ? WithDraw(state, draw, session) : state;
        }
        else if (
            before.Trusted is { } from
            && state.Trusted is { } to
            && to != from
            && !(session.PowerReading?.At > from.At)
        )
        {
            state = WithMeanDraw(state, from, to, session);
        }

        if (session.StateOfCharge is { } charge && charge.Value != state.Level?.Percent)
        {
            var level = new BatteryLevel(charge.Value, DeliveredEnergy.At(session, state, charge.At).KilowattHours);
            state = state with { FirstLevel = state.FirstLevel ?? level, Level = level };
        }

        return state == session.Meter ? session.Meter : state;
    }

    /// <summary>The energy delivered up to the last time at which a reading showed the car to draw.</summary>
    public static Energy SeenToTake(TrackedSession session, MeterState? meter) =>
        DeliveredEnergy.At(session, meter, meter?.DrewAt ?? session.Arrival);

    /// <summary>Whether the car takes nothing of its offer, and has not shown that it is full.</summary>
    public static bool IsAsleep(MeterState? meter) =>
        meter is { IsFull: false, Ceiling: not null, Draw: { } draw } && IsIdle(draw.Value);

    /// <summary>The most to offer a car that takes less than it may, and until when. A silent meter must not throttle a car for good.</summary>
    public static (Power Most, DateTimeOffset Until)? Ceiling(MeterState? meter, DateTimeOffset now) =>
        meter is { Ceiling: { } ceiling, Draw: { } draw }
        && Times.Max(draw.At, meter.Trusted?.At ?? draw.At) + CeilingLasts is var until
        && until > now
            ? (ceiling.Value, until)
            : null;

    /// <summary>A car registered for one phase may draw on three, but nothing explains more.</summary>
    public static bool IsPlausible(Reading<Power> draw, TrackedSession session) =>
        draw.Value >= Power.Zero && draw.Value.Kilowatts <= (3.3 * session.MaxPower.Kilowatts) + 1;

    public static bool IsIdle(Power draw) => draw < Noise + Noise;

    private static MeterState WithEnergy(MeterState state, Reading<Energy> reading, TrackedSession session)
    {
        if (reading == state.Trusted || reading == state.Doubted)
        {
            return state;
        }

        var arrival = new Reading<Energy>(session.Arrival, Energy.Zero);
        var isBelieved =
            Follows(state.Trusted ?? arrival) || (state.Doubted is { } doubted && Follows(doubted) && Follows(arrival));
        return isBelieved ? state with { Trusted = reading, Doubted = null } : state with { Doubted = reading };

        // A meter does not run backwards, nor much faster than the car can draw.
        bool Follows(Reading<Energy> earlier)
        {
            var kilowatts = Math.Max(session.MaxPower.Kilowatts, state.Draw?.Value.Kilowatts ?? 0);
            var step = (reading.Value - earlier.Value).KilowattHours;
            return step >= -0.01 && step <= (1.5 * kilowatts * Math.Max(0, (reading.At - earlier.At).TotalHours)) + 0.5;
        }
    }

    /// <summary>For meters that report no power: two readings close together give it, if the offer stayed the same between them.</summary>
    private static MeterState WithMeanDraw(
        MeterState state,
        Reading<Energy> from,
        Reading<Energy> to,
        TrackedSession session
    )
    {
        var elapsed = to.At - from.At;

        // A mean over a long time says little about the present, unless it is zero.
        var isStale = elapsed > 2 * DrawLasts && to.Value != from.Value;
        if (elapsed < TimeSpan.FromMinutes(1) || isStale || to.Value < from.Value)
        {
            return state;
        }

        var (least, most) = Offered(session.Followed, from.At, to.At);
        var mean = (to.Value - from.Value) / elapsed;

        // Registers often count in tenths of a kilowatt hour.
        var isClear =
            Math.Abs((to.Value - from.Value - (most * elapsed)).KilowattHours) > 0.15 || state.Ceiling is not null;
        return isClear && (least == most || mean > most || to.Value == from.Value)
            ? Judge(state, new(to.At, mean), least, most, session)
            : state with
            {
                IsOverdrawing = false,
            };
    }

    private static MeterState WithDraw(MeterState state, Reading<Power> draw, TrackedSession session)
    {
        var (least, most) = Offered(session.Followed, draw.At - Reaction, draw.At + TimeSpan.FromTicks(1));
        if (IsIdle(draw.Value))
        {
            least = Offered(session.Followed, draw.At - Waking, draw.At).Least;
        }
        else if (least == Power.Zero)
        {
            // It has only just been let start, and evidently has.
            least = session.Followed.At(draw.At);
        }

        return Judge(state, draw, least, most, session);
    }

    private static MeterState Judge(
        MeterState state,
        Reading<Power> draw,
        Power leastOffered,
        Power mostOffered,
        TrackedSession session
    )
    {
        var (kilowatts, floor) = (draw.Value.Kilowatts, Power.Max(session.MinPower, SixAmperes));
        var ceiling = state.Ceiling;
        if (
            ceiling is { } held
            && (
                kilowatts >= (0.98 * held.Value.Kilowatts) - 0.03 || (held.Value <= floor && draw.At - held.At >= Retry)
            )
        )
        {
            ceiling = null;
        }
        else if (kilowatts < (0.9 * leastOffered.Kilowatts) - Noise.Kilowatts)
        {
            // The margin lets the car show that it would take more again.
            var lowered = Power.Max(floor, Power.FromKilowatts(Math.Round((1.05 * kilowatts) + 0.1, 2)));
            ceiling = lowered == ceiling?.Value ? ceiling : new(draw.At, lowered);
        }

        var isOver = session.Planned is not null && kilowatts > (1.05 * mostOffered.Kilowatts) + (2 * Noise.Kilowatts);
        state = FullCars.WithDraw(state, draw, leastOffered, session);
        return state with { Draw = draw, Ceiling = ceiling, IsOverdrawing = isOver };
    }

    private static (Power Least, Power Most) Offered(Schedule followed, DateTimeOffset start, DateTimeOffset end)
    {
        var periods = followed.Between(start, end).Periods;
        var isWhole = periods.Sum(period => (period.End - period.Start).Ticks) == (end - start).Ticks;
        return periods.IsEmpty
            ? (Power.Zero, Power.Zero)
            : (isWhole ? periods.Min(period => period.Power) : Power.Zero, periods.Max(period => period.Power));
    }
}
