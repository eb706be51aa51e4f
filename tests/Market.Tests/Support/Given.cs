using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Market.Tests;

/// <summary>Short ways to write small problems. Times are minutes after noon.</summary>
internal static class Given
{
    public const double WattHour = 0.001;

    public static readonly DateTimeOffset Noon = new(2026, 1, 15, 12, 0, 0, TimeSpan.Zero);

    public static DateTimeOffset At(double minutes) => Noon.AddMinutes(minutes);

    public static Power Kw(double kw) => Power.FromKilowatts(kw);

    public static Energy Kwh(double kwh) => Energy.FromKilowattHours(kwh);

    public static Session Car(string feederId, int from, int to, double kw, double minKwh, double? maxKwh = null) =>
        new($"{feederId}-{from}-{to}-{kw}", feederId, At(from), At(to), Kw(kw), Kwh(minKwh), Kwh(maxKwh ?? minKwh));

    public static Feeder Root(string id, double maxKw) => new(id, null) { Rating = new(Kw(maxKw)) };

    public static PricePeriod[] QuarterPrices(params IEnumerable<double> prices) =>
        [.. prices.Select((price, slot) => new PricePeriod(At(15 * slot), At(15 * (slot + 1)), price))];

    public static PowerPeriod[] Position(DateTimeOffset start, params IEnumerable<double> powerKw) =>
        [
            .. powerKw.Select(
                (kw, slot) => new PowerPeriod(start.AddMinutes(15 * slot), start.AddMinutes(15 * (slot + 1)), Kw(kw))
            ),
        ];

    public static BidPublished BidFor(
        PlanInput input,
        int profiles = 24,
        IReadOnlyList<PricePeriod> earlierPrices = null
    ) => new Bidder("NO1", "EUR", earlierPrices ?? [], new() { Profiles = profiles }).Bid(input);

    public static double KwhIn(this Plan plan, PowerPeriod period) =>
        plan.Schedules.Sum(schedule => schedule.EnergyBetween(period.Start, period.End).KilowattHours);

    public static double CostAt(this IReadOnlyList<double> powerKw, IEnumerable<double> prices) =>
        powerKw.Zip(prices, (kw, price) => kw * price).Sum() / 4000;
}
