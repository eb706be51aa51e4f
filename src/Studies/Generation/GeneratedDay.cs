using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Generation;

/// <summary>
/// A made-up winter day of home charging under one root, with substations of up to 10 streets of up to 20 cars.
/// </summary>
public static class GeneratedDay
{
    public const string RootId = "grid";

    private const int CarsPerStreet = 20;
    private const int StreetsPerSubstation = 10;

    // A feeder is rated for less than the sum of its children, so limits bind at every level.
    private const double SubstationSlack = 1.15;
    private const double StreetSlack = 1.5;

    /// <summary>Parents come before their children, and the sessions street by street.</summary>
    public static PlanInput Create(DayOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Sessions);
        ArgumentOutOfRangeException.ThrowIfNegative(options.Headroom);

        var random = new Random(options.Seed);
        var prices = DayShapes.Prices(options.Start, random);
        List<Feeder> feeders = [Rated(RootId, null, options.Sessions, 1, options)];
        List<Session> sessions = new(options.Sessions);
        var substations = Groups(options.Sessions, CarsPerStreet * StreetsPerSubstation);
        foreach (var (substationNumber, carsOfSubstation) in substations)
        {
            var substation = Rated(
                $"substation-{substationNumber}",
                RootId,
                carsOfSubstation,
                SubstationSlack,
                options
            );
            feeders.Add(substation);
            foreach (var (streetNumber, cars) in Groups(carsOfSubstation, CarsPerStreet))
            {
                var street = Rated(
                    $"street-{substationNumber}-{streetNumber}",
                    substation.Id,
                    cars,
                    StreetSlack,
                    options
                );
                feeders.Add(street);
                for (var car = 0; car < cars; car++)
                {
                    sessions.Add(HomeCharging.Draw($"car-{sessions.Count + 1}", street.Id, options, random));
                }
            }
        }

        return new(feeders, sessions, prices);
    }

    private static IEnumerable<(int Number, int Size)> Groups(int total, int size) =>
        Enumerable
            .Range(0, (total + size - 1) / size)
            .Select(index => (index + 1, Math.Min(size, total - (index * size))));

    private static Feeder Rated(string id, string? parentId, int cars, double slack, DayOptions options)
    {
        const double NightHours = 13;
        var baseLoad = DayShapes.Households(options.Start, cars);
        var nightStart = options.Start.AddHours(6);
        var nightKwh = baseLoad.EnergyBetween(nightStart, nightStart.AddHours(NightHours)).KilowattHours;
        var ratingKw = (nightKwh + (options.Headroom * slack * cars * HomeCharging.MeanNeedKwh)) / NightHours;
        var peakKw = baseLoad.Periods.Select(period => period.Power.Kilowatts).DefaultIfEmpty().Max();
        return new(id, parentId)
        {
            Rating = new(Power.FromKilowatts(Math.Ceiling(Math.Max(ratingKw, peakKw)))),
            BaseLoad = baseLoad,
        };
    }
}
