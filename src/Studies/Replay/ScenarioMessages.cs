using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Formats;

namespace Aggregator.Studies.Replay;

/// <summary>A scenario as the messages that would tell the service of it, each with what it is about.</summary>
public static class ScenarioMessages
{
    /// <summary>The feeders and all the prices, told at the start.</summary>
    public static IEnumerable<(string Subject, InboundMessage Message)> Grid(PlanInput scenario) =>
        Feeders(scenario).Concat(Prices(scenario.Start, scenario.Prices));

    public static IEnumerable<(string Subject, InboundMessage Message)> Feeders(PlanInput scenario) =>
        scenario.Feeders.SelectMany(
            feeder => About(feeder, scenario.Start, scenario.End),
            (feeder, message) => ($"feeder {FileFault.Quote(feeder.Id)}", message)
        );

    public static IEnumerable<(string Subject, InboundMessage Message)> Prices(
        DateTimeOffset publishedAt,
        IEnumerable<PricePeriod> prices
    )
    {
        var periods = prices.Select(price => new MarketPricePeriod
        {
            Start = price.Start,
            End = price.End,
            PricePerMwh = price.PerMwh,
        });
        foreach (var part in periods.Chunk(StatedLimits.Periods))
        {
            yield return ("the prices", new PricesPublished { OccurredAt = publishedAt, Periods = [.. part] });
        }
    }

    /// <summary>The start and the end of each session.</summary>
    public static IEnumerable<(string Subject, InboundMessage Message)> Sessions(
        PlanInput scenario,
        Stated stated = Stated.All
    )
    {
        foreach (var session in scenario.Sessions.Where(session => session.Departure > session.Arrival))
        {
            var subject = $"session {FileFault.Quote(session.Id)}";
            yield return (subject, Started(session, stated));
            yield return (subject, new SessionEnded { OccurredAt = session.Departure, SessionId = session.Id });
        }
    }

    private static SessionStarted Started(Session session, Stated stated) =>
        new()
        {
            OccurredAt = session.Arrival,
            SessionId = session.Id,
            ChargerId = session.ChargerId ?? session.Id,
            FeederId = session.FeederId,
            MaxPowerKw = session.MaxPower.Kilowatts,
            MinPowerKw = session.MinPower.Kilowatts,
            Departure = stated.HasDeparture() ? session.Departure : null,
            MinEnergyKwh = stated.HasEnergy() ? session.MinEnergy.KilowattHours : null,
            MaxEnergyKwh = stated.HasEnergy() ? session.MaxEnergy.KilowattHours : null,
            NeverPause = session.NeverPause ? true : null,
            DriverId = session.DriverId,
            Priority = session.Priority == 0 ? null : session.Priority,
        };

    private static IEnumerable<InboundMessage> About(Feeder feeder, DateTimeOffset start, DateTimeOffset end)
    {
        yield return new FeederRegistered
        {
            OccurredAt = start,
            FeederId = feeder.Id,
            ParentId = feeder.ParentId,
            MaxKw = feeder.Rating.Max?.Kilowatts,
            MinKw = feeder.Rating.Min?.Kilowatts,
        };
        var relevant = feeder.Limits.Where(limit => limit.End > start && limit.Start < end);
        foreach (var (part, limits) in relevant.Chunk(StatedLimits.Periods).Index())
        {
            var periods = limits.Select(limit => new FeederLimitPeriod
            {
                Start = Times.Max(limit.Start, start),
                End = limit.End < end ? limit.End : null,
                MaxKw = limit.Bounds.Max?.Kilowatts,
                MinKw = limit.Bounds.Min?.Kilowatts,
            });
            yield return new FeederLimitUpdated
            {
                OccurredAt = start,
                FeederId = feeder.Id,
                LimitId = $"limits-{part + 1}",
                Periods = [.. periods],
            };
        }

        foreach (var loads in feeder.BaseLoad.Between(start, end).Periods.Chunk(StatedLimits.Periods))
        {
            var periods = loads.Select(load => new BaseLoadPeriod
            {
                Start = load.Start,
                End = load.End,
                LoadKw = load.Power.Kilowatts,
            });
            yield return new BaseLoadUpdated
            {
                OccurredAt = start,
                FeederId = feeder.Id,
                Periods = [.. periods],
            };
        }
    }
}
