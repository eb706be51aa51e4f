using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.CaseStudy;

/// <summary>
/// The case study of Mukhi and Abate (2025): two feeders of ten cars, 48 half hours, a constant limit on each feeder
/// and made-up prices. The paper does not give its random values, so these are ours.
/// </summary>
public static class PaperCase
{
    private const int Slots = 48;
    private const int CarsPerFeeder = 10;
    private const int Seed = 2025;

    private static readonly DateTimeOffset Noon = new(2026, 1, 15, 12, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan HalfHour = TimeSpan.FromMinutes(30);
    private static readonly double[] ChargerKw = [3.7, 7.4, 7.4, 11];

    public static PlanInput Create()
    {
        var random = new Random(Seed);
        Feeder[] feeders =
        [
            new("feeder-1", null) { Rating = new(Power.FromKilowatts(25)) },
            new("feeder-2", null) { Rating = new(Power.FromKilowatts(35)) },
        ];
        var sessions = Enumerable
            .Range(0, feeders.Length * CarsPerFeeder)
            .Select(car => Car(car + 1, feeders[car / CarsPerFeeder], random));
        var prices = Enumerable
            .Range(0, Slots)
            .Select(slot => new PricePeriod(Time(slot), Time(slot + 1), Price(slot, random)));
        return new(feeders, [.. sessions], [.. prices]);
    }

    private static DateTimeOffset Time(int slot) => Noon + (slot * HalfHour);

    /// <summary>
    /// It comes between 13:00 and 21:00, leaves between 03:00 and 11:00, and needs 2 to 4 hours at its full power.
    /// </summary>
    private static Session Car(int number, Feeder feeder, Random random)
    {
        var kilowatts = ChargerKw[random.Next(ChargerKw.Length)];
        var need = Math.Round(kilowatts * (2 + (2 * random.NextDouble())));
        var arrival = Time(random.Next(2, 19));
        var departure = Time(random.Next(30, 47));
        var least = Energy.FromKilowattHours(need);
        var most = Energy.FromKilowattHours(need + 10);
        return new($"car-{number}", feeder.Id, arrival, departure, Power.FromKilowatts(kilowatts), least, most);
    }

    /// <summary>
    /// Peaks in the evening and the morning, with a valley in the night and a smaller one in the afternoon.
    /// </summary>
    private static double Price(int slot, Random random)
    {
        double Bump(double centre, double width) => Math.Exp(-Math.Pow((slot - centre) / width, 2));
        return Math.Round(
            80
                - (25 * Bump(4, 4))
                + (60 * Bump(13, 4))
                - (40 * Bump(30, 7))
                + (40 * Bump(41, 3))
                + (8 * random.NextDouble()),
            2
        );
    }
}
