using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

/// <summary>Short words for cases small enough to check on paper. Times are hours after a Tuesday noon.</summary>
internal static class Given
{
    public const string Site = "site";

    public static readonly DateTimeOffset Noon = new(2026, 1, 13, 12, 0, 0, TimeSpan.Zero);

    public static DateTimeOffset At(double hours) => Noon.AddSeconds(Math.Round(hours * 3600));

    public static Power Kw(double kilowatts) => Power.FromKilowatts(kilowatts);

    public static Energy Kwh(double kilowattHours) => Energy.FromKilowattHours(kilowattHours);

    public static Feeder Rated(double kw, string id = Site, string parent = null) =>
        new(id, parent) { Rating = new(Kw(kw)) };

    public static PricePeriod[] Hourly(params double[] prices) =>
        [.. prices.Select((price, hour) => new PricePeriod(At(hour), At(hour + 1), price))];

    public static Session Stay(string id, double from, double to, double kw, double kwh, string feeder = Site) =>
        new(id, feeder, At(from), At(to), Kw(kw), Kwh(kwh), Kwh(kwh));

    public static Schedule Drawing(params (double From, double To, double Kw)[] periods) =>
        Schedule.Of([.. periods.Select(period => new PowerPeriod(At(period.From), At(period.To), Kw(period.Kw)))]);

    public static double KwAt(this Schedule schedule, double hours) => schedule.At(At(hours)).Kilowatts;

    public static double KwhIn(this Schedule schedule, double from, double to) =>
        schedule.EnergyBetween(At(from), At(to)).KilowattHours;

    public static int Starts(this Schedule schedule) =>
        schedule.Periods.Where((period, index) => index == 0 || schedule.Periods[index - 1].End < period.Start).Count();
}
