using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// Works out a session's <see cref="Need"/>. It takes in the newest readings, and subtracts what the car has had from
/// what was stated. The rest goes to <see cref="StatedStay"/>, or to <see cref="Hedge"/> if a forecast is needed.
/// </summary>
internal static class NeedAssessment
{
    /// <summary>Stands for no maximum. It is more than any charger gives within the longest horizon.</summary>
    private static readonly Energy Unbounded = Energy.FromKilowattHours(1e7);

    /// <param name="prices">Needed only for a car whose departure or energy is a forecast.</param>
    public static Need Of(LiveSession session, LiveInput input, DateTimeOffset now, Lazy<QuarterPrices> prices)
    {
        var meter = Meters.Learn(session);
        var delivered = DeliveredEnergy.At(session, meter, now);
        var minEnergy = session.MinEnergy is { } stated ? Energy.Min(stated, session.MaxEnergy ?? stated) : delivered;
        var overdraw = Overdraw(session, meter, now);
        var isHedged = Hedge.Suits(session) || meter is { IsFull: true };
        var end = isHedged ? prices.Value.End : session.Departure.GetValueOrDefault().Floor(Times.Second);

        var need = new Need(meter, delivered, session.Departure ?? end, minEnergy, Parts: [], Fixed: overdraw);
        var rest = RestOfStay(session, need, now, end);
        if (!isHedged)
        {
            need = StatedStay.Plan(session, need, rest, now);
        }
        else if (rest.Arrival < end && rest.MaxPower > Power.Zero)
        {
            need = Hedge.Plan(session, need, rest, input, prices.Value);
        }

        if (session.FixedLoad is not { } fixedLoad)
        {
            return need;
        }

        var mayDraw = overdraw?.Then(fixedLoad, overdraw.Periods[^1].End) ?? fixedLoad;
        return need.Unsteered() with { Fixed = mayDraw };
    }

    /// <summary>
    /// The stay from when the car can next be steered, with the energy that is then still to be given.
    /// </summary>
    private static Session RestOfStay(LiveSession session, in Need need, DateTimeOffset now, DateTimeOffset end)
    {
        var planned = session.Planned ?? Schedule.Empty;
        var start = Times.Max(need.Fixed?.Periods[^1].End ?? now, session.Arrival.Floor(Times.Second));
        var received = need.Delivered + planned.EnergyBetween(now, start);
        var ceiling = Meters.Ceiling(need.Meter, now)?.Most ?? session.MaxPower;
        var power = Power.Min(session.MaxPower, Power.Max(ceiling, session.MinPower));
        var least = Energy.Max(Energy.Zero, need.MinEnergy - received);
        var most = Energy.Max(least, (session.MaxEnergy ?? session.MinEnergy ?? Unbounded) - received);

        // A need that is itself within the deadband must not be taken for met before anything was given.
        var wasGivenAny = received > Energy.Zero || !planned.Periods.IsEmpty;
        if (session is { Planned: not null, MinEnergy: not null } && wasGivenAny)
        {
            var stillPlanned = planned.EnergyBetween(start, end <= start ? DateTimeOffset.MaxValue : end);
            var deadband = Deadband(stillPlanned, need.Meter);
            var isLeastAsPlanned = Math.Abs((least - stillPlanned).Millijoules) <= deadband.Millijoules;
            var isMostAsPlanned = Math.Abs((most - stillPlanned).Millijoules) <= deadband.Millijoules;
            least = isLeastAsPlanned ? stillPlanned : least;
            most = isMostAsPlanned ? stillPlanned : Energy.Max(most, least);
        }

        return new(session.Id, session.FeederId, start, end, power, least, most)
        {
            MinPower = Power.Min(session.MinPower, power),
            Priority = session.Priority,
            Previous = session.Planned,
            Received = received,
        };
    }

    /// <summary>
    /// A need this close to what is planned is taken to be just that, so that the schedule can stay. The band is wider
    /// for a metered car, whose readings are noisy.
    /// </summary>
    private static Energy Deadband(Energy planned, MeterState? meter)
    {
        if (meter?.Trusted is null)
        {
            return Need.Slack;
        }

        return new(Math.Clamp(planned.Millijoules / 100, Need.Slack.Millijoules, 10 * Need.Slack.Millijoules));
    }

    /// <summary>Until its next reading, a car that takes more than it may is load like any other.</summary>
    private static Schedule? Overdraw(LiveSession session, MeterState? meter, DateTimeOffset now)
    {
        if (meter is not { IsOverdrawing: true, Draw: { } draw })
        {
            return null;
        }

        var until = (Times.Min(draw.At, now) + Meters.OverdrawLasts(meter)).Ceiling(Times.QuarterHour);
        if (until <= now)
        {
            return null;
        }

        var allowed = session.FixedLoad ?? session.Planned ?? Schedule.Empty;
        var peak = draw.Value;
        foreach (var period in allowed.Between(now, until).Periods)
        {
            peak = Power.Max(peak, period.Power);
        }

        return Schedule.Of(new PowerPeriod(now, until, peak));
    }
}
