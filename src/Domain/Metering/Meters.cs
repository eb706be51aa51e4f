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

    /// <summary>A car follows a new setpoint within this time, if it is awake.</summary>
    public static readonly TimeSpan Reaction = TimeSpan.FromSeconds(10);

    /// <summary>A car that is offered power after a pause may take this long to start.</summary>
    public static readonly TimeSpan Waking = TimeSpan.FromMinutes(2);

    public static readonly Power Noise = Power.FromKilowatts(0.2);

    // A car registered for one phase may draw on three, but nothing explains more.
    private const double MostTimesRating = 3.3;

    // Some cars take nothing at a low offer, so one that idles is tried at full power again after this long.
    private static readonly TimeSpan Retry = TimeSpan.FromMinutes(30);

    private static readonly TimeSpan CeilingLasts = TimeSpan.FromHours(1);

    private static readonly TimeSpan LongestInterval = TimeSpan.FromHours(4);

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

    public static bool IsPlausible(Reading<Power> draw, LiveSession session) =>
        draw.Value >= Power.Zero && draw.Value.Kilowatts <= (MostTimesRating * RatingOf(session).Kilowatts) + 1;

    public static bool IsIdle(Power draw) => draw < Noise + Noise;

    /// <summary>How long an overdraw counts: until a meter that reports seldom has had time to report again.</summary>
    public static TimeSpan OverdrawLasts(MeterState meter)
    {
        var nextReading = (meter.OverdrawInterval ?? TimeSpan.Zero) * 1.1;
        return TimeSpan.FromTicks(Math.Clamp(nextReading.Ticks, DrawLasts.Ticks, LongestInterval.Ticks));
    }

    /// <summary>A car that is to be given nothing can still draw what it started with.</summary>
    private static Power RatingOf(LiveSession session) =>
        session.MaxPower > Power.Zero ? session.MaxPower : session.Record.InitialPower.GetValueOrDefault();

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

    /// <summary>Takes in a new power reading, and then what a newer energy reading adds to it.</summary>
    private static MeterState WithNewDraw(MeterState state, Reading<Energy>? trustedBefore, LiveSession session)
    {
        var measured = session.PowerReading is { } power && IsPlausible(power, session) ? session.PowerReading : null;
        var isOutdated = measured?.At < state.Draw?.At;
        if (measured is { } draw && draw != state.Draw && !isOutdated)
        {
            state = WithDraw(state, draw, session) with { MeanFrom = null };
        }

        if (state.Trusted is not { } to || to == trustedBefore || measured?.At >= to.At - Reaction)
        {
            return state;
        }

        if (trustedBefore is not { } previous)
        {
            return WithFirstMean(state, to, session);
        }

        if (measured is not { } between || between.At <= previous.At)
        {
            return WithMeanDraw(state, new(previous, to), session);
        }

        if (!IsIdle(between.Value))
        {
            return WithOverdraw(state, new(previous, to), session) ?? state;
        }

        // The car stood still in between. What its offers until then cannot account for, it has drawn since.
        var untilThen = previous.Value + session.Followed.EnergyBetween(previous.At, between.At);
        return WithMeanDraw(state, new(new(between.At, Energy.Min(untilThen, to.Value)), to), session);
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
            var kilowatts = MostTimesRating * RatingOf(session).Kilowatts;
            var stepKwh = (reading.Value - earlier.Value).KilowattHours;
            var hours = Math.Max(0, (reading.At - earlier.At).TotalHours);
            return stepKwh >= -0.01 && stepKwh <= (kilowatts * hours) + 0.5;
        }
    }

    /// <summary>The first reading can show an overdraw too, where it is known what the car could start with.</summary>
    private static MeterState WithFirstMean(MeterState state, Reading<Energy> first, LiveSession session)
    {
        if (session.Record.InitialPower is not { } initial || first.At <= session.Arrival)
        {
            return state;
        }

        var rise = new EnergyRise(new(session.Arrival, Energy.Zero), first);
        var isAboveInitial = rise.Amount > initial * (rise.Elapsed + Reaction) + rise.Resolution;
        return isAboveInitial ? WithOverdraw(state, rise, session) ?? state : state;
    }

    /// <summary>
    /// For meters that report no power. Readings too close together to show anything are added up until they do.
    /// </summary>
    private static MeterState WithMeanDraw(MeterState state, EnergyRise step, LiveSession session)
    {
        if (step.Amount < Energy.Zero || step.Elapsed <= TimeSpan.Zero)
        {
            return state with { MeanFrom = null };
        }

        var rise = step with { From = state.MeanFrom ?? step.From };
        if ((WithOverdraw(state, step, session) ?? WithOverdraw(state, rise, session)) is { } overdrawing)
        {
            return overdrawing;
        }

        var mayWait = rise.Elapsed < DrawLasts;
        var waiting = state with { MeanFrom = rise.From };
        if (
            mayWait
            && state is { IsOverdrawing: true, Draw: { } draw }
            && !rise.WouldShow(draw.Value, session.Followed)
        )
        {
            return waiting;
        }

        var offer = Offer.Between(session.Followed, rise.From.At, rise.To.At);
        if (ShowsDraw(rise, offer, hasCeiling: state.Ceiling is not null))
        {
            state = JudgeDraw(state, new(rise.To.At, rise.Mean), offer, session);
        }
        else if (mayWait && offer.IsSteady && !state.IsOverdrawing)
        {
            return waiting;
        }

        return state with
        {
            IsOverdrawing = false,
            MeanFrom = null,
        };
    }

    /// <summary>Whether a mean that is no overdraw may be taken for what the car draws now.</summary>
    private static bool ShowsDraw(EnergyRise rise, Offer offer, bool hasCeiling)
    {
        // A mean over a long time or over several offers says little about the present, unless it is zero. But a
        // ceiling must be judged by whatever readings there are, or a meter that reports seldom would never lift it.
        var isMixed = (rise.Elapsed > 2 * DrawLasts && !hasCeiling) || !offer.IsSteady;
        if (rise.Elapsed < TimeSpan.FromMinutes(1) || (isMixed && rise.Amount != Energy.Zero))
        {
            return false;
        }

        // Registers often count in tenths of a kilowatt hour.
        var offByKwh = Math.Abs((rise.Amount - (offer.Most * rise.Elapsed)).KilowattHours);
        return offByKwh > 0.15 || hasCeiling;
    }

    /// <summary>Null unless the rise shows that the car takes more than it may.</summary>
    private static MeterState? WithOverdraw(MeterState state, EnergyRise rise, LiveSession session)
    {
        if (rise.Overdraw(session.Followed, RatingOf(session)) is not { } draw)
        {
            return null;
        }

        var offered = session.Followed.At(rise.To.At - TimeSpan.FromTicks(1));
        var judged = JudgeDraw(state, new(rise.To.At, draw), new(offered, offered), session);
        return judged with { MeanFrom = null, OverdrawInterval = rise.Elapsed };
    }

    private static MeterState WithDraw(MeterState state, Reading<Power> draw, LiveSession session)
    {
        var (least, most) = Offer.Between(session.Followed, draw.At - Reaction, draw.At + TimeSpan.FromTicks(1));
        if (IsIdle(draw.Value))
        {
            // A pause that begins at the reading, or a moment later by our clock, explains it too.
            least = Offer.Between(session.Followed, draw.At - Waking, draw.At + Reaction).Least;
        }
        else if (least == Power.Zero)
        {
            // It has only just been let start, and evidently has.
            least = session.Followed.At(draw.At);
        }

        return JudgeDraw(state, draw, new(least, most), session) with
        {
            OverdrawInterval = null,
        };
    }

    private static MeterState JudgeDraw(MeterState state, Reading<Power> draw, Offer offer, LiveSession session)
    {
        // An offer under the car's minimum, as just after that was corrected, is a pause to the charger.
        var usable = offer.Least < Power.Min(session.MinPower, session.MaxPower) ? Power.Zero : offer.Least;
        var ceiling = NextCeiling(state.Ceiling, draw, usable, Power.Max(session.MinPower, SixAmperes));
        var toleratedKw = (1.05 * offer.Most.Kilowatts) + (2 * Noise.Kilowatts);
        var isOver = session.Planned is not null && draw.Value.Kilowatts > toleratedKw;
        state = FullCars.WithDraw(state, draw, usable, session);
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
}
