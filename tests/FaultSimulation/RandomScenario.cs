using Aggregator.Contracts;

namespace Aggregator.FaultSimulation;

/// <summary>
/// What happens in one run: a few cars on two small trees that are too weak for them, and a grid operator who keeps
/// changing things.
/// </summary>
public sealed class RandomScenario(FaultInjector faults, Action<InboundMessage> ingest)
{
    private static readonly (string Id, string? ParentId)[] Feeders =
    [
        ("north", null),
        ("south", null),
        ("street-1", "north"),
        ("street-2", "north"),
        ("garage", "street-1"),
    ];

    private readonly Random _random = faults.Random;
    private readonly double _confirmingShare = faults.Pick(0, 0.5, 1, 1);
    private readonly double _fallbackShare = faults.Pick(0, 0.3, 0.8);

    /// <summary>Puts all events on the clock.</summary>
    public List<UnreliableCharger> Schedule()
    {
        foreach (var (id, parentId) in Feeders)
        {
            Send(
                new FeederRegistered
                {
                    OccurredAt = FaultInjector.Start,
                    FeederId = id,
                    ParentId = parentId,
                    MaxKw = _random.Next(10, 35),
                }
            );
        }

        Repeat(1, 3, index => Send(Prices(index == 0 ? FaultInjector.Start : AnyTime())));
        Repeat(1, 6, _ => Send(Limit(AnyTime())));
        Repeat(0, 3, _ => Send(BaseLoad(AnyTime())));
        Repeat(0, 3, _ => Send(FeederMove()));
        return [.. Enumerable.Range(1, _random.Next(3, 9)).Select(Car)];
    }

    private void Repeat(int least, int below, Action<int> action)
    {
        var count = _random.Next(least, below);
        for (var index = 0; index < count; index++)
        {
            action(index);
        }
    }

    private DateTimeOffset AnyTime() =>
        FaultInjector.Start + faults.DelayUpTo((FaultInjector.FaultsEnd - FaultInjector.Start).TotalSeconds);

    private string AnyFeeder() => faults.Pick(Feeders).Id;

    private void Send(InboundMessage message) =>
        faults.At(message.OccurredAt, () => faults.Send(() => ingest(message)));

    /// <summary>The new parent may be in the other tree, unknown, or the feeder's own child.</summary>
    private FeederRegistered FeederMove() =>
        new()
        {
            OccurredAt = AnyTime(),
            FeederId = faults.Pick("garage", "street-1"),
            ParentId = faults.Pick("north", "south", "street-2", "street-2", "nowhere", "garage"),
            MaxKw = _random.Next(10, 35),
        };

    private PricesPublished Prices(DateTimeOffset at) =>
        new()
        {
            OccurredAt = at,
            Periods =
            [
                .. Enumerable
                    .Range(0, 16)
                    .Select(quarter => FaultInjector.Start.AddMinutes(15 * quarter))
                    .Select(start => new MarketPricePeriod
                    {
                        Start = start,
                        End = start.AddMinutes(15),
                        PricePerMwh = _random.Next(-20, 200),
                    }),
            ],
        };

    private FeederLimitUpdated Limit(DateTimeOffset at)
    {
        var start = faults.Pick(at, at.AddSeconds(_random.Next(1800)));
        FeederLimitPeriod period = new()
        {
            Start = start,
            End = faults.Happens(0.5) ? start.AddSeconds(_random.Next(1, 3600)) : null,
            MaxKw = _random.Next(20),
        };
        return new()
        {
            OccurredAt = at,
            FeederId = AnyFeeder(),
            LimitId = faults.Pick("a", "b"),
            Periods = faults.Happens(0.15) ? [] : [period],
        };
    }

    private BaseLoadUpdated BaseLoad(DateTimeOffset at) =>
        new()
        {
            OccurredAt = at,
            FeederId = AnyFeeder(),
            Periods =
            [
                new()
                {
                    Start = at,
                    End = at.AddSeconds(_random.Next(60, 3600)),
                    LoadKw = _random.Next(-5, 15),
                },
            ],
        };

    private UnreliableCharger Car(int number)
    {
        var arrival = FaultInjector.Start + faults.DelayUpTo(faults.Pick(30, 1800));
        SessionStarted session = new()
        {
            OccurredAt = arrival,
            SessionId = $"car-{number}",
            ChargerId = $"charger-{number}",
            FeederId = AnyFeeder(),
            MaxPowerKw = faults.Pick(3.7, 7.4, 11, 22),
            MinPowerKw = faults.Pick<double?>(null, null, 1.4),
            NeverPause = faults.Pick(false, false, false, true),
            Departure = arrival.AddSeconds(_random.Next(900, 7200)),
            MinEnergyKwh = _random.Next(2, 15),
            ConfirmsSetpoints = faults.Happens(_confirmingShare) ? true : null,
        };
        UnreliableCharger charger = new(session, RegisterFallback(session), faults, ingest);
        Send(session);
        Repeat(0, 3, _ => faults.At(Later(arrival), charger.ReadMeter));
        Repeat(0, 3, _ =>
        {
            var mode = faults.Pick(FailureMode.DropsSetpoints, FailureMode.NeverAnswers, FailureMode.RefusesSetpoints);
            var from = faults.Pick(arrival, AnyTime());
            faults.At(from, () => charger.FailureMode = mode);
            faults.At(from + faults.DelayUpTo(900), () => charger.FailureMode = FailureMode.None);
        });
        if (faults.Happens(0.3))
        {
            faults.At(Later(arrival), charger.Unplug);
        }

        return charger;
    }

    /// <summary>Gives some chargers a fallback power. The service knows of it before any car comes.</summary>
    private double RegisterFallback(SessionStarted session)
    {
        if (!faults.Happens(_fallbackShare))
        {
            return 0;
        }

        var fallbackKw = faults.Pick(1.4, 3.7);
        ChargerRegistered registration = new()
        {
            OccurredAt = FaultInjector.Start,
            ChargerId = session.ChargerId,
            FeederId = session.FeederId,
            MaxPowerKw = session.MaxPowerKw,
            FallbackKw = fallbackKw,
        };
        faults.At(FaultInjector.Start, () => ingest(registration));
        return fallbackKw;
    }

    private DateTimeOffset Later(DateTimeOffset time) =>
        time + faults.DelayUpTo((FaultInjector.FaultsEnd - time).TotalSeconds);
}
