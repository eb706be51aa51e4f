using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Service.Tests;

/// <summary>A planning problem as the service would hear of it.</summary>
internal static class Scenario
{
    /// <summary>The same day begun at another time, with every car plugged in from its start.</summary>
    public static PlanInput PluggedInAt(this PlanInput input, DateTimeOffset start)
    {
        var shift = start - input.Start;
        return new(
            [
                .. input.Feeders.Select(feeder =>
                    feeder with
                    {
                        Limits =
                        [
                            .. feeder.Limits.Select(limit =>
                                limit with
                                {
                                    Start = limit.Start + shift,
                                    End = limit.End + shift,
                                }
                            ),
                        ],
                        BaseLoad = Schedule.Of([
                            .. feeder.BaseLoad.Periods.Select(load =>
                                load with
                                {
                                    Start = load.Start + shift,
                                    End = load.End + shift,
                                }
                            ),
                        ]),
                    }
                ),
            ],
            [
                .. input.Sessions.Select(session =>
                    session with
                    {
                        Arrival = start,
                        Departure = session.Departure + shift,
                    }
                ),
            ],
            [.. input.Prices.Select(price => price with { Start = price.Start + shift, End = price.End + shift })]
        );
    }

    public static IEnumerable<InboundMessage> Messages(this PlanInput input)
    {
        var at = input.Start;
        foreach (var feeder in input.Feeders)
        {
            yield return Feeder(feeder.Id, feeder.Rating.Max?.Kilowatts, feeder.ParentId) with
            {
                OccurredAt = at,
                MinKw = feeder.Rating.Min?.Kilowatts,
            };
            yield return new FeederLimitUpdated
            {
                OccurredAt = at,
                FeederId = feeder.Id,
                Periods =
                [
                    .. feeder.Limits.Select(limit => new FeederLimitPeriod
                    {
                        Start = limit.Start,
                        End = limit.End,
                        MaxKw = limit.Bounds.Max?.Kilowatts,
                        MinKw = limit.Bounds.Min?.Kilowatts,
                    }),
                ],
            };
            yield return new BaseLoadUpdated
            {
                OccurredAt = at,
                FeederId = feeder.Id,
                Periods =
                [
                    .. feeder.BaseLoad.Periods.Select(load => new BaseLoadPeriod
                    {
                        Start = load.Start,
                        End = load.End,
                        LoadKw = load.Power.Kilowatts,
                    }),
                ],
            };
        }

        yield return new PricesPublished
        {
            OccurredAt = at,
            Periods =
            [
                .. input.Prices.Select(price => new MarketPricePeriod
                {
                    Start = price.Start,
                    End = price.End,
                    PricePerMwh = price.PerMwh,
                }),
            ],
        };
        foreach (var session in input.Sessions)
        {
            yield return Start(session.Id, $"charger-of-{session.Id}", session.FeederId) with
            {
                OccurredAt = at,
                Departure = session.Departure,
                MaxPowerKw = session.MaxPower.Kilowatts,
                MinEnergyKwh = session.MinEnergy.KilowattHours,
                MaxEnergyKwh = session.MaxEnergy.KilowattHours,
            };
        }
    }

    public static Schedule ToSchedule(this SetpointIssued setpoint) =>
        Schedule.Of([
            .. setpoint.Periods.Select(period => new PowerPeriod(
                period.Start,
                period.End,
                Power.FromKilowatts(period.PowerKw)
            )),
        ]);
}
