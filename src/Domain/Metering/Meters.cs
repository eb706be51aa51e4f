using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>The most to offer a car, and until when.</summary>
public readonly record struct OfferCeiling(Power Most, DateTimeOffset Until);

/// <summary>
/// Decides which readings to believe, and what they say about how a car follows its setpoints. An energy is believed if
/// it could follow from the last believed one. A draw is compared with what the car was offered: one that takes less
/// gets a ceiling, which frees the rest for others, and one that takes more is marked as overdrawing.
/// </summary>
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

    /// <summary>
    /// The session's meter state with its newest readings taken in. It is the same object if they teach nothing.
    /// </summary>
    public static MeterState? Learn(LiveSession session)
    {
        if (session is { EnergyReading: null, PowerReading: null, StateOfCharge: null })
        {
            return session.Meter;
        }

        var before = session.Meter ?? new();
        var state = WithNewEnergy(before, session);
        state = WithNewDraw(state, before.Trusted, session);
        state = WithNewStateOfCharge(state, session);
        return state == session.Meter ? session.Meter : state;
    }

    /// <summary>The energy delivered up to the last time at which a reading showed the car to draw.</summary>
    public static Energy SeenToTake(LiveSession session, MeterState? meter) =>
        DeliveredEnergy.At(session, meter, meter?.DrewAt ?? session.Arrival);

    /// <summary>Whether the car takes nothing of its offer, and has not shown that it is full.</summary>
    public static bool IsAsleep(MeterState? meter) =>
        meter is { IsFull: false, Ceiling: not null, Draw: { } draw } && IsIdle(draw.Value);

    /// <summary>
    /// The most to offer a car that takes less than it may, and until when. A silent meter must not throttle a car for
    /// good.
    /// </summary>
    public static OfferCeiling? Ceiling(MeterState? meter, DateTimeOffset now)
    {
        if (meter is not { Ceiling: { } ceiling, Draw: { } draw })
        {
            return null;
        }

        var until = Times.Max(draw.At, meter.Trusted?.At ?? draw.At) + CeilingLasts;
        return until > now ? new OfferCeiling(ceiling.Value, until) : null;
    }

    /// <summary>A car registered for one phase may draw on three, but nothing explains more.</summary>
    public static bool IsPlausible(Reading<Power> draw, LiveSession session) =>
        draw.Value >= Power.Zero && draw.Value.Kilowatts <= (3.3 * session.MaxPower.Kilowatts) + 1;

    public static bool IsIdle(Power draw) => draw < Noise + Noise;

    private static MeterState WithNewEnergy(MeterState before, LiveSession session)
    {
        if (session.EnergyReading is not { } reading)
        {
            return before;
        }

        var state = JudgeEnergy(before, reading, session);
        if (state.Trusted is not { } trusted || trusted == before.Trusted)
        {
            return state;
        }

        var previous = before.Trusted ?? new(session.Arrival, Energy.Zero);
        return FullCars.WithEnergy(state, previous, trusted, session.Followed);
    }

    /// <summary>
    /// Takes in a new power reading, or else the mean power since the energy that was trusted before.
    /// </summary>
    private static MeterState WithNewDraw(MeterState state, Reading<Energy>? trustedBefore, LiveSession session)
    {
        var reading = session.PowerReading;
        var isOutdated = reading?.At < state.Draw?.At;
        if (reading is { } draw && draw != state.Draw && !isOutdated)
        {
            return IsPlausible(draw, session) ? WithDraw(state, draw, session) : state;
        }

        if (trustedBefore is not { } from || state.Trusted is not { } to || to == from)
        {
            return state;
        }

        var wasMeasuredSince = reading?.At > from.At;
        return wasMeasuredSince ? state : WithMeanDraw(state, from, to, session);
    }

    private static MeterState WithNewStateOfCharge(MeterState state, LiveSession session)
    {
        if (session.StateOfCharge is not { } charge || charge.Value == state.Level?.Percent)
        {
            return state;
        }

        var level = new BatteryLevel(charge.Value, DeliveredEnergy.At(session, state, charge.At).KilowattHours);
        return state with { FirstLevel = state.FirstLevel ?? level, Level = level };
    }

    private static MeterState JudgeEnergy(MeterState state, Reading<Energy> reading, LiveSession session)
    {
        if (reading == state.Trusted || reading == state.Doubted)
        {
            return state;
        }

        var arrival = new Reading<Energy>(session.Arrival, Energy.Zero);
        var isBelieved = Follows(state.Trusted ?? arrival) || ConfirmsDoubted();
        return isBelieved ? state with { Trusted = reading, Doubted = null } : state with { Doubted = reading };

        bool ConfirmsDoubted() => state.Doubted is { } doubted && Follows(doubted) && Follows(arrival);

        // A meter does not run backwards, nor much faster than the car can draw.
        bool Follows(Reading<Energy> earlier)
        {
            var kilowatts = Math.Max(session.MaxPower.Kilowatts, state.Draw?.Value.Kilowatts ?? 0);
            var stepKwh = (reading.Value - earlier.Value).KilowattHours;
            var hours = Math.Max(0, (reading.At - earlier.At).TotalHours);
            return stepKwh >= -0.01 && stepKwh <= (1.5 * kilowatts * hours) + 0.5;
        }
    }

    /// <summary>
    /// For meters that report no power: two readings close together give it, if the offer stayed the same between them.
    /// </summary>
    private static MeterState WithMeanDraw(
        MeterState state,
        Reading<Energy> from,
        Reading<Energy> to,
        LiveSession session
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
        var offByKwh = Math.Abs((to.Value - from.Value - (most * elapsed)).KilowattHours);
        var isClear = offByKwh > 0.15 || state.Ceiling is not null;
        var isComparable = least == most || mean > most || to.Value == from.Value;
        if (isClear && isComparable)
        {
            return JudgeDraw(state, new(to.At, mean), new(least, most), session);
        }

        return state with
        {
            IsOverdrawing = false,
        };
    }

    private static MeterState WithDraw(MeterState state, Reading<Power> draw, LiveSession session)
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

        return JudgeDraw(state, draw, new(least, most), session);
    }

    private static MeterState JudgeDraw(MeterState state, Reading<Power> draw, Offer offer, LiveSession session)
    {
        var ceiling = NextCeiling(state.Ceiling, draw, offer.Least, Power.Max(session.MinPower, SixAmperes));
        var toleratedKw = (1.05 * offer.Most.Kilowatts) + (2 * Noise.Kilowatts);
        var isOver = session.Planned is not null && draw.Value.Kilowatts > toleratedKw;
        state = FullCars.WithDraw(state, draw, offer.Least, session);
        return state with { Draw = draw, Ceiling = ceiling, IsOverdrawing = isOver };
    }

    /// <param name="floor">The lowest ceiling under which the car can still charge.</param>
    private static Reading<Power>? NextCeiling(Reading<Power>? ceiling, Reading<Power> draw, Power offered, Power floor)
    {
        var kilowatts = draw.Value.Kilowatts;
        if (ceiling is { } held)
        {
            var isReached = kilowatts >= (0.98 * held.Value.Kilowatts) - 0.03;
            var isRetryDue = held.Value <= floor && draw.At - held.At >= Retry;
            if (isReached || isRetryDue)
            {
                return null;
            }
        }

        var takesItsOffer = kilowatts >= (0.9 * offered.Kilowatts) - Noise.Kilowatts;
        if (takesItsOffer)
        {
            return ceiling;
        }

        // The margin lets the car show that it would take more again.
        var lowered = Power.Max(floor, Power.FromKilowatts(Math.Round((1.05 * kilowatts) + 0.1, 2)));
        return lowered == ceiling?.Value ? ceiling : new(draw.At, lowered);
    }

    private static Offer Offered(Schedule followed, DateTimeOffset start, DateTimeOffset end)
    {
        var periods = followed.Between(start, end).Periods;
        if (periods.IsEmpty)
        {
            return new(Power.Zero, Power.Zero);
        }

        var hasNoGap = periods.Sum(period => (period.End - period.Start).Ticks) == (end - start).Ticks;
        var least = hasNoGap ? periods.Min(period => period.Power) : Power.Zero;
        return new(least, periods.Max(period => period.Power));
    }

    /// <summary>The lowest and the highest setpoint over a span of time.</summary>
    private readonly record struct Offer(Power Least, Power Most);
}
