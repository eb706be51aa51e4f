using Aggregator.Contracts;
using Aggregator.Flexibility;
using Aggregator.Formats;

namespace Aggregator.FaultSimulation;

/// <summary>What happens in one run: a few cars on two small trees that are too weak for them, and a grid operator who keeps changing things.</summary>
public sealed class Script(Weather weather, Action<InboundMessage> ingest)
{
    private static readonly (string Id, string? ParentId)[] Feeders =
    [
        ("north", null),
        ("south", null),
        ("street-1", "north"),
        ("street-2", "north"),
        ("garage", "street-1"),
    ];

    private readonly Random random = weather.Random;
    private readonly double confirmingShare = weather.Pick(0, 0.5, 1, 1);
    private readonly double fallbackShare = weather.Pick(0, 0.3, 0.8);

    /// <summary>Puts all events on the clock.</summary>
    public List<UnreliableCharger> Stage()
    {
        foreach (var (id, parentId) in Feeders)
        {
            Say(
                new FeederRegistered
                {
                    OccurredAt = Weather.Start,
                    FeederId = id,
                    ParentId = parentId,
                    MaxKw = random.Next(10, 35),
                }
            );
        }

        Repeat(1, 3, index => Say(Prices(index == 0 ? Weather.Start : Moment())));
        Repeat(1, 6, _ => Say(Limit(Moment())));
        Repeat(0, 3, _ => Say(BaseLoad(Moment())));

        // The new parent may be in the other tree, unknown, or the feeder's own child.
        Repeat(0, 3, _ => Say(
                new FeederRegistered
                {
                    OccurredAt = Moment(),
                    FeederId = weather.Pick("garage", "street-1"),
                    ParentId = weather.Pick("north", "south", "street-2", "street-2", "nowhere", "garage"),
                    MaxKw = random.Next(10, 35),
                }
            ));
        return [.. Enumerable.Range(1, random.Next(3, 9)).Select(Car)];
    }

    private void Repeat(int least, int below, Action<int> action)
    {
        for (var (index, count) = (0, random.Next(least, below)); index < count; index++)
        {
            action(index);
        }
    }

    private DateTimeOffset Moment() => Weather.Start + weather.UpTo((Weather.CalmFrom - Weather.Start).TotalSeconds);

    private string AnyFeeder() => weather.Pick(Feeders).Id;

    private void Say(InboundMessage message) =>
        weather.At(message.OccurredAt, () => weather.Send(() => ingest(message)));

    private PricesPublished Prices(DateTimeOffset at) =>
        new()
        {
            OccurredAt = at,
            Periods =
            [
                .. Enumerable
                    .Range(0, 16)
                    .Select(quarter => Weather.Start.AddMinutes(15 * quarter))
                    .Select(start => new MarketPricePeriod
                    {
                        Start = start,
                        End = start.AddMinutes(15),
                        PricePerMwh = random.Next(-20, 200),
                    }),
            ],
        };

    private FeederLimitUpdated Limit(DateTimeOffset at)
    {
        var start = weather.Pick(at, at.AddSeconds(random.Next(1800)));
        FeederLimitPeriod period = new()
        {
            Start = start,
            End = weather.Happens(0.5) ? start.AddSeconds(random.Next(1, 3600)) : null,
            MaxKw = random.Next(20),
        };
        return new()
        {
            OccurredAt = at,
            FeederId = AnyFeeder(),
            LimitId = weather.Pick("a", "b"),
            Periods = weather.Happens(0.15) ? [] : [period],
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
                    End = at.AddSeconds(random.Next(60, 3600)),
                    LoadKw = random.Next(-5, 15),
                },
            ],
        };

    private UnreliableCharger Car(int number)
    {
        var arrival = Weather.Start + weather.UpTo(weather.Pick(30, 1800));
        SessionStarted session = new()
        {
            OccurredAt = arrival,
            SessionId = $"car-{number}",
            ChargerId = $"charger-{number}",
            FeederId = AnyFeeder(),
            MaxPowerKw = weather.Pick(3.7, 7.4, 11, 22),
            MinPowerKw = weather.Pick<double?>(null, null, 1.4),
            NeverPause = weather.Pick(false, false, false, true),
            Departure = arrival.AddSeconds(random.Next(900, 7200)),
            MinEnergyKwh = random.Next(2, 15),
            ConfirmsSetpoints = weather.Happens(confirmingShare) ? true : null,
        };
        UnreliableCharger charger = new(session, RegisterFallback(session), weather, ingest);
        Say(session);
        Repeat(0, 3, _ => weather.At(Later(arrival), charger.ReadMeter));
        Repeat(0, 3, _ =>
        {
            var (mood, from) = (weather.Pick(Mood.Deaf, Mood.Mute, Mood.Refusing), weather.Pick(arrival, Moment()));
            weather.At(from, () => charger.Mood = mood);
            weather.At(from + weather.UpTo(900), () => charger.Mood = Mood.Obedient);
        });
        if (weather.Happens(0.3))
        {
            weather.At(Later(arrival), charger.Unplug);
        }

        return charger;
    }

    /// <summary>Gives some chargers a fallback power. The service knows of it before any car comes.</summary>
    private double RegisterFallback(SessionStarted session)
    {
        if (!weather.Happens(fallbackShare))
        {
            return 0;
        }

        var fallbackKw = weather.Pick(1.4, 3.7);
        ChargerRegistered registration = new()
        {
            OccurredAt = Weather.Start,
            ChargerId = session.ChargerId,
            FeederId = session.FeederId,
            MaxPowerKw = session.MaxPowerKw,
            FallbackKw = fallbackKw,
        };
        weather.At(Weather.Start, () => ingest(registration));
        return fallbackKw;
    }

    private DateTimeOffset Later(DateTimeOffset time) => time + weather.UpTo((Weather.CalmFrom - time).TotalSeconds);
}
