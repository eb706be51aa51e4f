using Aggregator.Contracts;
using Aggregator.Gateways.Ocpp;

namespace Aggregator.FirmwareSimulation;

/// <summary>
/// What happens in one run, on two feeders. The garage is too weak for its cars, and its limit is cut. The yard has
/// room for one car, which is alone or comes after its neighbour has stopped drawing for good.
/// </summary>
internal sealed class FirmwareScenario
{
    public static readonly DateTimeOffset Start = new(2026, 1, 15, 17, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeOffset End = Start.AddMinutes(91);

    private const Habits Failures = Habits.Faults | Habits.RebootsWithoutStop;

    private readonly Random _random;
    private readonly RandomChargers _draw;
    private readonly bool _isPriceFlat;
    private readonly List<ChargerModel> _garage;
    private readonly ChargerModel _inYard;
    private readonly ChargerModel? _neighbour;
    private SimulatedSite _site;

    public FirmwareScenario(int seed, Habits habits)
    {
        _random = new(seed);
        _draw = new(_random, habits);
        _isPriceFlat = _draw.Pick(true, false);
        _garage = [.. Enumerable.Range(0, _draw.Pick(2, 3)).Select(_ => _draw.Charger())];
        _inYard = _draw.Charger(without: Failures);
        var stopsBy = _draw.Pick(Habits.None, Habits.Faults, Habits.RebootsWithoutStop, Habits.SilentWhenFull);
        _neighbour = stopsBy == Habits.None ? null : _draw.Charger(with: stopsBy);
    }

    public IEnumerable<ChargerModel> Models => _garage.Append(_inYard).Append(_neighbour).OfType<ChargerModel>();

    /// <summary>The defaults, and what the manual tells an operator to set for such chargers.</summary>
    public OcppSettings Settings()
    {
        var relative = Models
            .Where(model => model.Has(Habits.RelativeOnly))
            .Select(model => new ChargerOverride { Id = model.Id, RelativeProfiles = true });
        return new() { AssumedSubprotocol = "ocpp1.6", Chargers = [.. relative] };
    }

    /// <summary>Registers feeders and chargers, and puts all events on the clock.</summary>
    public List<Circuit> Schedule(SimulatedSite site)
    {
        _site = site;
        PublishPrices();
        return [Garage(), Yard()];
    }

    private static DateTimeOffset Minute(int minute) => Start.AddMinutes(minute);

    private DateTimeOffset Between(DateTimeOffset from, DateTimeOffset to) =>
        from.AddMilliseconds(_random.Next((int)(to - from).TotalMilliseconds));

    private void PublishPrices()
    {
        var periods = Enumerable
            .Range(0, 96)
            .Select(quarter => new MarketPricePeriod
            {
                Start = Minute(15 * quarter),
                End = Minute(15 * (quarter + 1)),
                PricePerMwh = _isPriceFlat ? 100 : _random.Next(20, 200),
            });
        _site.Ingest(new PricesPublished { OccurredAt = Start, Periods = [.. periods] });
    }

    private Circuit Garage()
    {
        var ratingKw = Math.Round(_garage.Sum(model => model.RatingKw) * _random.Next(35, 80) / 100, 1);
        var garage = Register("garage", ratingKw);
        foreach (var model in _garage)
        {
            var arrival = Between(Minute(2), Minute(30));
            var departure = Minute(_random.Next(50, 91));
            var car = _draw.CarFor(model, (departure - arrival) * _random.Next(30, 130) / 100);
            var charger = Install(model, garage);
            Visit(charger, car, arrival, departure, car.RoomKwh);
            ScheduleTrouble(charger, Between(arrival.AddMinutes(1), departure.AddMinutes(-2)));
        }

        for (var cuts = _random.Next(3); cuts > 0; cuts--)
        {
            var limitKw = Math.Round(ratingKw * _random.Next(20, 100) / 100, 1);
            _site.Clock.At(Between(Minute(5), Minute(80)), () => Cut(garage, limitKw));
        }

        return garage;
    }

    private Circuit Yard()
    {
        var yard = Register("yard", Math.Max(_inYard.RatingKw, _neighbour?.RatingKw ?? 0));
        if (_neighbour is not null)
        {
            // Its driver asks for far more than the car will take.
            var neighbour = Install(_neighbour, yard);
            var fullAfter = TimeSpan.FromMinutes(_neighbour.Has(Failures) ? 90 : 8);
            var early = _draw.CarFor(_neighbour, fullAfter);
            Visit(neighbour, early, Between(Minute(2), Minute(5)), Minute(90), 2 * _neighbour.RatingKw);
            ScheduleTrouble(neighbour, Between(Minute(7), Minute(14)));
        }

        var arrival = Between(Minute(_neighbour is null ? 2 : 15), Minute(25));
        var departure = Minute(_random.Next(75, 91));
        var car = _draw.CarFor(_inYard, (departure - arrival) * _random.Next(30, 130) / 100);
        var charger = Install(_inYard, yard);
        Visit(charger, car, arrival, departure, car.RoomKwh);
        ScheduleTrouble(charger, Between(arrival, departure));
        return yard;
    }

    private Circuit Register(string feederId, double ratingKw)
    {
        _site.Ingest(
            new FeederRegistered
            {
                OccurredAt = Start,
                FeederId = feederId,
                MaxKw = ratingKw,
            }
        );
        return new(feederId, ratingKw);
    }

    private void Cut(Circuit circuit, double limitKw)
    {
        circuit.LimitKw = limitKw;
        _site.Ingest(
            new FeederLimitUpdated
            {
                OccurredAt = _site.Clock.Now,
                FeederId = circuit.Id,
                Periods = [new() { Start = Start, MaxKw = limitKw }],
            }
        );
    }

    private Firmware Install(ChargerModel model, Circuit circuit)
    {
        _site.Ingest(
            new ChargerRegistered
            {
                OccurredAt = Start,
                ChargerId = model.Id,
                FeederId = circuit.Id,
                MaxPowerKw = model.RatingKw,
                Phases = model.Phases,
            }
        );
        Firmware charger = new(model, _site);
        if (model.Has(Habits.ForeignProfiles))
        {
            charger.Profiles.TrySet(_draw.ForeignProfile(Start), transactionId: null);
        }

        circuit.Chargers.Add(charger);
        _site.Clock.At(Between(Start, Minute(1)), charger.Uplink.Connect);
        return charger;
    }

    private void Visit(Firmware charger, Car car, DateTimeOffset arrival, DateTimeOffset departure, double askedKwh)
    {
        _site.Clock.At(arrival, () => charger.PlugIn(car));
        _site.Clock.At(departure, charger.Unplug);

        // Where prices vary, a car whose driver states nothing may rightly wait for hours that it will not see.
        if (_isPriceFlat && _draw.Pick(true, false))
        {
            return;
        }

        _site.Ingest(
            new PreferencesUpdated
            {
                OccurredAt = Start,
                DriverId = car.Tag,
                ReadyBy = WeeklyTimes.Daily(TimeOnly.FromDateTime(departure.UtcDateTime)),
                MinEnergyKwh = askedKwh,
            }
        );
    }

    private void ScheduleTrouble(Firmware charger, DateTimeOffset at)
    {
        if (charger.Model.Has(Habits.Reconnects | Habits.StrayAvailable))
        {
            var awayFor = TimeSpan.FromMilliseconds(_random.Next(2000, 30_000));
            _site.Clock.At(at.AddSeconds(-_random.Next(60)), () => charger.Uplink.Disconnect(awayFor, reboots: false));
        }

        if (charger.Model.Has(Failures))
        {
            _site.Clock.At(at, charger.Model.Has(Habits.Faults) ? charger.Fault : charger.Reboot);
        }
    }
}
