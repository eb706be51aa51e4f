using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// Plans one car whose departure or energy is a forecast, or that is to charge at once.
/// </summary>
/// <remarks>
/// <see cref="ChargingTimes"/> says when the car would charge if it had its feeders to itself. The energy that it is
/// likely to take is cut into parts, one for each run of charging. A part is due by the end of its run and may be given
/// as early as the end of the run before, so the engine can plan it like any stay. Everything beyond the likely energy
/// is a <see cref="TopUp"/>, which takes only room that no car is counted on to use.
/// </remarks>
internal sealed class Hedge
{
    private const int LeastUrgency = -10;

    // A quarter hour that was sent counts as this much cheaper, so that noise in a forecast changes no schedule.
    private const double Hysteresis = 0.01;

    private readonly LiveSession _session;
    private readonly Need _need;
    private readonly Session _rest;
    private readonly QuarterPrices _prices;
    private readonly int _firstQuarter;
    private readonly Energy _step;
    private readonly Energy _deliveredAtStart;
    private readonly Outlook _outlook;
    private readonly bool _isAtOnce;
    private readonly List<ChosenQuarter> _chosen;

    private Hedge(
        LiveSession session,
        Need need,
        Session rest,
        SessionForecast forecast,
        LiveInput input,
        QuarterPrices prices
    )
    {
        _session = session;
        _need = need;
        _rest = rest;
        _prices = prices;

        // All is reckoned from the start of the quarter hour, so that the choice stays the same throughout it.
        var start = rest.Arrival.Floor(Times.QuarterHour);
        var power = LikelyPower(session, need.Meter, input.Now);
        var sinceStart = session.Followed.EnergyBetween(start, input.Now).Within(power, input.Now - start);
        _firstQuarter = (int)((start - prices.Start) / Times.QuarterHour);
        _step = power * Times.QuarterHour;
        _deliveredAtStart = Energy.Max(Energy.Zero, rest.Received - sinceStart);

        var quarters = prices.PerKwh.Length - _firstQuarter;
        _outlook = new(session, need.Meter, forecast, start, quarters, _deliveredAtStart, _step);
        var mayLeaveSoon = session.Departure is { } departure
            ? departure <= start + Times.QuarterHour
            : input.History.IsEmpty;
        _isAtOnce = session.ChargeNow || session.NeverPause || mayLeaveSoon;

        var startCost = _isAtOnce ? 0 : input.Settings.StartCost / _step.KilowattHours;
        var isCharging = session.Followed.At(input.Now - Times.Second) > Power.Zero;
        _chosen = ChargingTimes.Choose(_outlook.Present, _outlook.Needed, Worths(), startCost, isCharging);
    }

    public static bool Suits(LiveSession session) =>
        session.Departure is null || session.MinEnergy is null || session.ChargeNow;

    /// <param name="need">With the readings taken in.</param>
    /// <param name="rest">
    /// The rest of the stay as if it lasted to the horizon, with what the driver stated of its energy.
    /// </param>
    public static Need Plan(LiveSession session, Need need, Session rest, LiveInput input, QuarterPrices prices)
    {
        var forecast = input.History.Forecast(session, input.Settings);
        need = need with { Departure = Outlook.LikelyDeparture(session, forecast, rest.Arrival) };
        if (need.Meter is { IsFull: true })
        {
            return StandBy(session, need, rest);
        }

        return new Hedge(session, need, rest, forecast, input, prices).Plan();
    }

    /// <summary>A full car needs nothing, but may start again to warm its cabin or by a timer of its own.</summary>
    private static Need StandBy(LiveSession session, Need need, Session rest)
    {
        var enoughToStart = session.MinPower > Power.Zero ? session.MinPower : Meters.SixAmperesOnThreePhases;
        var power = Power.Min(session.MaxPower, enoughToStart);
        var always = Schedule.Of(new PowerPeriod(rest.Arrival, rest.Departure, power));
        return need with { TopUp = new(always, power, rest.MaxEnergy) { IsStandby = true } };
    }

    /// <summary>The power that the car can be counted on to take.</summary>
    private static Power LikelyPower(LiveSession session, MeterState? meter, DateTimeOffset now)
    {
        var power = Power.Min(session.MaxPower, meter?.Ceiling?.Value ?? session.MaxPower);
        return Power.Min(power, PhaseTrial.SurePower(session, now) ?? power);
    }

    private Need Plan()
    {
        var times = ChargingSchedule();
        var isStated = _session.MinEnergy is not null;
        var likely = isStated ? _rest.MinEnergy : LikelyEnergy();
        var parts = Parts(times, likely);
        PowerPeriod? floor = null;
        if (_session.NeverPause && parts.Count > 0)
        {
            (parts[0], floor) = UninterruptibleCharging.Of(parts[0]);
        }

        if (isStated && OptionalPart(parts) is { } optional)
        {
            parts.Add(optional);
        }

        // A stated energy that does not fit in its parts is made up as soon as there is room.
        var always = Schedule.Of(new PowerPeriod(_rest.Arrival, _rest.Departure, _rest.MaxPower));
        return _need with
        {
            MinEnergy = isStated ? _need.MinEnergy : _rest.Received + InTime(times, likely),
            Parts = parts,
            Floor = floor,
            TopUp = isStated
                ? new(always, _rest.MinPower, _rest.MinEnergy)
                : new(times, _rest.MinPower, _rest.MaxEnergy),
        };
    }

    private double[] Worths()
    {
        var worths = new double[_outlook.Present.Length];
        for (var quarter = 0; quarter < worths.Length; quarter++)
        {
            var wasSent = _session.Planned?.At(StartOf(quarter + 1) - Times.Second) > Power.Zero;
            var price = _prices.PerKwh[_firstQuarter + quarter] - (wasSent ? Hysteresis * _prices.MeanPerKwh : 0);
            worths[quarter] = _prices.UnmetCostPerKwh - (_isAtOnce ? 0 : price);
        }

        return worths;
    }

    /// <summary>
    /// Full power in the chosen quarter hours, and from the last of them on, in case the car outlasts its forecast.
    /// </summary>
    private Schedule ChargingSchedule()
    {
        var periods = _chosen.ConvertAll(chosen => FullPower(StartOf(chosen.Quarter), StartOf(chosen.Quarter + 1)));
        periods.Add(FullPower(periods.Count == 0 ? _rest.Arrival : periods[^1].End, _rest.Departure));
        return Schedule.Of([.. periods]);

        PowerPeriod FullPower(DateTimeOffset start, DateTimeOffset end) =>
            new(Times.Max(start, _rest.Arrival), end, _rest.MaxPower);
    }

    /// <summary>The mean of what the car will take from now on.</summary>
    private Energy LikelyEnergy()
    {
        var sinceStart = Energy.FromKilowattHours(_chosen.Sum(chosen => chosen.Taken) * _step.KilowattHours);
        var total = Energy.FromKilowattHours(Math.Round((_deliveredAtStart + sinceStart).KilowattHours, 1));
        return Energy.Min(_rest.MaxEnergy, Energy.Max(Energy.Zero, total - _rest.Received));
    }

    /// <summary>
    /// Nobody asked for a forecast energy, so the car is not short of what its stay could never give.
    /// </summary>
    private Energy InTime(Schedule times, Energy likely) =>
        _need.Departure <= _rest.Arrival
            ? likely
            : Energy.Min(likely, times.EnergyBetween(_rest.Arrival, _need.Departure));

    private List<Session> Parts(Schedule times, Energy energy)
    {
        List<Session> parts = [];
        var from = _rest.Arrival;
        foreach (var run in times.Periods)
        {
            if (energy <= Domain.Plan.Negligible)
            {
                break;
            }

            var burst = Burst.Of(energy, Power.Zero, run.Power, run.Start, run.End);
            var due = _session.ChargeNow ? burst.End : Times.Min(run.End, burst.End.Ceiling(Times.QuarterHour));
            var part = Energy.Min(energy, run.Energy);
            parts.Add(Part(parts.Count, from, due, part, part) with { Urgency = UrgencyAt(run.Start) });
            energy -= part;
            from = due;
        }

        return parts;
    }

    /// <summary>What the driver allows above the minimum, which the engine gives only where that pays.</summary>
    private Session? OptionalPart(List<Session> parts)
    {
        var from = parts.Count == 0 ? _rest.Arrival : parts[^1].Departure;
        var until = Times.Min(_need.Departure, _rest.Departure);
        var extra = _rest.MaxEnergy - _rest.MinEnergy;
        return extra > Energy.Zero && from < until ? Part(parts.Count, from, until, Energy.Zero, extra) : null;
    }

    private Session Part(int index, DateTimeOffset from, DateTimeOffset until, Energy least, Energy most) =>
        _rest with
        {
            // No id from outside holds a control character.
            Id = index == 0 ? _rest.Id : $"{_rest.Id}\0{index}",
            Arrival = from,
            Departure = until,
            MinEnergy = least,
            MaxEnergy = most,
            Previous = _rest.Previous?.Between(from, until),
            Received = Energy.Zero,
            FullShare = null,
        };

    /// <summary>
    /// Scarce room goes to the car that loses most by waiting. Energy that is surely lost ranks with a stated need, at
    /// 0, and each halving of that chance ranks one lower.
    /// </summary>
    private int UrgencyAt(DateTimeOffset time)
    {
        if (_session.ChargeNow)
        {
            return 0;
        }

        var quarter = _chosen.Find(chosen => StartOf(chosen.Quarter + 1) > time);
        var chanceOfLoss = quarter.LossIfSkipped / _prices.UnmetCostPerKwh;
        if (chanceOfLoss <= 0 || Meters.IsAsleep(_need.Meter))
        {
            return LeastUrgency;
        }

        return (int)Math.Clamp(Math.Round(Math.Log2(chanceOfLoss)), LeastUrgency, 0);
    }

    private DateTimeOffset StartOf(int quarter) => _prices.StartOf(_firstQuarter + quarter);
}
