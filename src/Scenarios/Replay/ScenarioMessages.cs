using Aggregator.Contracts;
using Aggregator.Formats;
using Aggregator.Planning;
using Aggregator.Storage;

namespace Aggregator.Scenarios.Replay;

/// <summary>A scenario as the messages that would tell the service of it, each with what it is about.</summary>
internal static class ScenarioMessages
{
    public static IEnumerable<(string Subject, InboundMessage Message)> Grid(PlanInput scenario) =>
        scenario.Feeders
            .SelectMany(feeder => About(feeder, scenario.Start, scenario.End), (feeder, message) => ($"feeder {FileFault.Quote(feeder.Id)}", message))
            .Concat(scenario.Prices.Chunk(StatedLimits.Periods).Select(prices => ("the prices", (InboundMessage)new PricesPublished
            {
                OccurredAt = scenario.Start,
                Periods = [.. prices.Select(price => new MarketPricePeriod { Start = price.Start, End = price.End, PricePerMwh = price.PerMwh })],
            })));

    public static IEnumerable<(string Subject, InboundMessage Message)> Sessions(PlanInput scenario)
    {
        foreach (var session in scenario.Sessions.Where(session => session.Departure > session.Arrival))
        {
            var subject = $"session {FileFault.Quote(session.Id)}";
            yield return (subject, new SessionStarted
            {
                OccurredAt = session.Arrival,
                SessionId = session.Id,
                ChargerId = session.Id,
                FeederId = session.FeederId,
                Departure = session.Departure,
                MaxPowerKw = session.MaxPower.Kilowatts,
                MinPowerKw = session.MinPower.Kilowatts,
                MinEnergyKwh = session.MinEnergy.KilowattHours,
                MaxEnergyKwh = session.MaxEnergy.KilowattHours,
            });
            yield return (subject, new SessionEnded { OccurredAt = session.Departure, SessionId = session.Id });
        }
    }

    private static IEnumerable<InboundMessage> About(Feeder feeder, DateTimeOffset start, DateTimeOffset end)
    {
        yield return new FeederRegistered
        {
            OccurredAt = start,
            FeederId = feeder.Id,
            ParentId = feeder.ParentId,
            MaxKw = feeder.MaxRating?.Kilowatts,
            MinKw = feeder.MinRating?.Kilowatts,
        };
        foreach (var (part, limits) in feeder.Limits.Where(limit => limit.End > start && limit.Start < end).Chunk(StatedLimits.Periods).Index())
        {
            var periods = limits.Select(limit => new FeederLimitPeriod
            {
                Start = Times.Max(limit.Start, start),
                End = limit.End < end ? limit.End : null,
                MaxKw = limit.Max?.Kilowatts,
                MinKw = limit.Min?.Kilowatts,
            });
            yield return new FeederLimitUpdated { OccurredAt = start, FeederId = feeder.Id, LimitId = $"limits-{part + 1}", Periods = [.. periods] };
        }

        foreach (var loads in feeder.BaseLoad.Between(start, end).Periods.Chunk(StatedLimits.Periods))
        {
            var periods = loads.Select(load => new BaseLoadPeriod { Start = load.Start, End = load.End, LoadKw = load.Power.Kilowatts });
            yield return new BaseLoadUpdated { OccurredAt = start, FeederId = feeder.Id, Periods = [.. periods] };
        }
    }
}
