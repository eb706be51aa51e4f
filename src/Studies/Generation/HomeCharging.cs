using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Generation;

/// <summary>Draws the stays of cars that charge at home: most overnight, some for a few hours by day.</summary>
internal static class HomeCharging
{
    /// <summary>About the mean minimum energy of the sessions drawn.</summary>
    public const double MeanNeedKwh = 13;

    private static readonly double[] ChargersKw = [3.7, 3.7, 7.4, 7.4, 7.4, 11, 11, 11];

    public static Session Draw(string id, string feederId, DayOptions options, Random random)
    {
        var (arrivalHour, departureHour) = DrawStay(random);
        var step = options.ExactTimes ? 1 : 900;
        var arrival = options.Start.AddSeconds(Math.Floor(arrivalHour * 3600 / step) * step);
        var departure = options.Start.AddSeconds(Math.Ceiling(departureHour * 3600 / step) * step);
        var powerKw = ChargersKw[random.Next(ChargersKw.Length)];

        // Drivers ask for what their stay allows, so any shortfall is the doing of a feeder.
        var reachableKwh = Math.Min(70, 0.8 * powerKw * (departure - arrival).TotalHours);
        var needKwh = Math.Min(reachableKwh, 12 * Math.Exp(Normal(random, 0, 0.6)));
        var welcomeKwh =
            random.NextDouble() < 0.3 ? Math.Min(reachableKwh, needKwh + (15 * random.NextDouble())) : needKwh;
        return new(
            id,
            feederId,
            arrival,
            departure,
            Power.FromKilowatts(powerKw),
            Rounded(needKwh),
            Rounded(welcomeKwh)
        );
    }

    /// <summary>In hours after noon.</summary>
    private static (double Arrival, double Departure) DrawStay(Random random)
    {
        if (random.NextDouble() < 0.85)
        {
            return (Math.Clamp(Normal(random, 6.3, 2.2), 0.5, 13), Math.Clamp(Normal(random, 19.6, 1.3), 16.5, 23.75));
        }

        var arrival = 8 * random.NextDouble();
        return (arrival, arrival + 1.5 + (3.5 * random.NextDouble()));
    }

    private static Energy Rounded(double kilowattHours) => Energy.FromKilowattHours(Math.Round(kilowattHours, 1));

    private static double Normal(Random random, double mean, double deviation) =>
        mean
        + (deviation * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble()));
}
