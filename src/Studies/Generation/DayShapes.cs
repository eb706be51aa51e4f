using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Generation;

/// <summary>
/// Made-up household load and prices by the quarter hour, from noon to noon, with a morning and an evening peak.
/// </summary>
internal static class DayShapes
{
    private const int Slots = 96;
    private static readonly TimeSpan Slot = TimeSpan.FromMinutes(15);
    private static readonly double[] HouseholdKw =
    [
        .. Enumerable
            .Range(0, Slots)
            .Select(slot =>
                0.55
                + Bump(slot, hour: 18.5, width: 2, 0.75)
                + Bump(slot, hour: 7.5, width: 1.2, 0.3)
                - Bump(slot, hour: 3, width: 2.5, 0.28)
            ),
    ];

    public static Schedule Households(DateTimeOffset noon, int homes)
    {
        var periods = new PowerPeriod[Slots];
        for (var slot = 0; slot < Slots; slot++)
        {
            periods[slot] = new(
                noon + (slot * Slot),
                noon + ((slot + 1) * Slot),
                Power.FromKilowatts(Math.Round(homes * HouseholdKw[slot], 2))
            );
        }

        return Schedule.Of(periods);
    }

    public static PricePeriod[] Prices(DateTimeOffset noon, Random random)
    {
        var level = 70 + (30 * random.NextDouble());
        var cheapestHour = 2.5 + (2 * random.NextDouble());
        var prices = new PricePeriod[Slots];
        var drift = 0.0;
        for (var slot = 0; slot < Slots; slot++)
        {
            drift = (0.7 * drift) + (7 * (random.NextDouble() - 0.5));
            var price =
                level
                + drift
                + Bump(slot, hour: 18, width: 1.8, 75)
                + Bump(slot, hour: 8, width: 1.2, 45)
                - Bump(slot, cheapestHour, width: 2.4, 48);
            prices[slot] = new(noon + (slot * Slot), noon + ((slot + 1) * Slot), Math.Round(price, 2));
        }

        return prices;
    }

    /// <summary>A bell around an hour of the clock, at the middle of a slot.</summary>
    private static double Bump(int slot, double hour, double width, double height)
    {
        var distance = Math.IEEERemainder(12 + ((slot + 0.5) / 4) - hour, 24) / width;
        return height * Math.Exp(-distance * distance / 2);
    }
}
