namespace Aggregator.Ingest.Tests;

/// <summary>Valid messages about so few things, times and values that they collide and tie all the time.</summary>
internal sealed class RandomMessages(Random random, string prefix = "")
{
    public InboundMessage[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => Next())];

    /// <summary>The same messages in another order, about half of them twice.</summary>
    public InboundMessage[] Disorder(InboundMessage[] messages) =>
        [.. messages.Concat(messages.Where(_ => random.Next(2) == 0)).OrderBy(_ => random.Next())];

    /// <param name="isWhole">Whether every optional field is given.</param>
    public InboundMessage Next(bool isWhole = false)
    {
        // The ticks are finer than PostgreSQL's times, and the offset is one that it does not take.
        var at = Now.AddSeconds(random.Next(3)).AddTicks(random.Next(3)).ToOffset(TimeSpan.FromHours(random.Next(2)));
        return random.Next(13) switch
        {
            0 => new FeederRegistered
            {
                OccurredAt = at,
                FeederId = Id(),
                ParentId = MaybeId(),
                MaxKw = Maybe(High()),
                MinKw = Maybe(Low()),
                Zone = MaybeId(),
            },
            1 => new FeederLimitUpdated
            {
                OccurredAt = at,
                FeederId = Id(),
                LimitId = MaybeId(),
                Periods = Periods(
                    (start, end) =>
                        new FeederLimitPeriod
                        {
                            Start = start,
                            End = Maybe(end),
                            MaxKw = Maybe(High()),
                            MinKw = Maybe(Low()),
                        }
                ),
            },
            2 => new BaseLoadUpdated
            {
                OccurredAt = at,
                FeederId = Id(),
                Periods = Periods(
                    (start, end) =>
                        new BaseLoadPeriod
                        {
                            Start = start,
                            End = end,
                            LoadKw = -Low(),
                        }
                ),
            },
            3 => new PricesPublished
            {
                OccurredAt = at,
                Zone = MaybeId(),
                Currency = MaybeId(),
                Periods = Periods(
                    (start, end) =>
                        new MarketPricePeriod
                        {
                            Start = start,
                            End = end,
                            PricePerMwh = Low(),
                        }
                ),
            },
            4 => new PositionAwarded
            {
                OccurredAt = at,
                Zone = MaybeId(),
                Periods = Periods(
                    (start, end) =>
                        new PowerKwPeriod
                        {
                            Start = start,
                            End = end,
                            PowerKw = Low(),
                        }
                ),
            },
            5 => new ChargerRegistered
            {
                OccurredAt = at,
                ChargerId = Id(),
                FeederId = Id(),
                MaxPowerKw = High(),
                Phases = Maybe(random.Next(1, 4)),
                FallbackKw = Maybe(Low()),
                Upstream = MaybeId(),
            },
            6 => new SessionStarted
            {
                OccurredAt = at,
                SessionId = Id(),
                ChargerId = Id(),
                FeederId = Id(),
                MaxPowerKw = High(),
                Departure = Maybe(Now.AddHours(High())),
                MinEnergyKwh = Maybe(Low()),
                MaxEnergyKwh = Maybe(High()),
                MinPowerKw = Maybe(Low()),
                NeverPause = Maybe(random.Next(2) == 0),
                InitialKw = Maybe(Low()),
                ConfirmsSetpoints = Maybe(random.Next(2) == 0),
                Priority = Maybe(random.Next(-1, 2)),
                ChargeNow = Maybe(random.Next(2) == 0),
                DriverId = MaybeId(),
                SocPercent = Maybe(Low()),
            },
            7 => new SessionUpdated
            {
                OccurredAt = at,
                SessionId = Id(),
                DeliveredKwh = Maybe(Low()),
                PowerKw = Maybe(Low()),
                Departure = Maybe(Now.AddHours(High())),
                MinEnergyKwh = Maybe(Low()),
                MaxEnergyKwh = Maybe(High()),
                MaxPowerKw = Maybe(High()),
                NeverPause = Maybe(random.Next(2) == 0),
                Priority = Maybe(random.Next(-1, 2)),
                ChargeNow = Maybe(random.Next(2) == 0),
                DriverId = MaybeId(),
                SocPercent = Maybe(Low()),
            },
            8 => new SessionEnded
            {
                OccurredAt = at,
                SessionId = Id(),
                DeliveredKwh = Maybe(Low()),
            },
            9 => WithOwner(
                new()
                {
                    OccurredAt = at,
                    ReadyBy =
                        isWhole || random.Next(2) == 0
                            ? new() { Monday = Maybe(new TimeOnly(7, 0)), Sunday = new(random.Next(2), 30) }
                            : null,
                    MinEnergyKwh = Maybe(Low()),
                    Priority = Maybe(random.Next(-1, 2)),
                    NeverPause = Maybe(random.Next(2) == 0),
                }
            ),
            10 => new FeederRetired { OccurredAt = at, FeederId = Id() },
            11 => new ChargerRetired { OccurredAt = at, ChargerId = Id() },
            _ => new SetpointConfirmed
            {
                OccurredAt = at,
                SessionId = Id(),
                Revision = random.Next(1, 4),
                Accepted = random.Next(2) == 0,
            },
        };

        T? Maybe<T>(T value)
            where T : struct => isWhole || random.Next(2) == 0 ? value : null;

        string MaybeId() => isWhole || prefix.Length > 0 || random.Next(2) == 0 ? Id() : null;
    }

    private PreferencesUpdated WithOwner(PreferencesUpdated preferences) =>
        random.Next(2) == 0 ? preferences with { ChargerId = Id() } : preferences with { DriverId = Id() };

    private string Id() => prefix + (random.Next(2) == 0 ? "a" : "b");

    private double Low() => random.Next(3) * 0.7;

    private double High() => random.Next(5, 7);

    private T[] Periods<T>(Func<DateTimeOffset, DateTimeOffset, T> make)
    {
        int[] edges = [.. Enumerable.Range(0, 9).Where(_ => random.Next(2) == 0)];
        return
        [
            .. edges
                .Zip(edges.Skip(1))
                .Where(_ => random.Next(4) > 0)
                .OrderBy(_ => random.Next())
                .Select(span => make(Now.AddHours(span.First), Now.AddHours(span.Second))),
        ];
    }
}
