using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

public sealed class EarlyChargingTests
{
    private static readonly LiveSettings Utc = new() { TimeZone = "UTC" };

    [Theory]
    [InlineData(0, 0)]
    [InlineData(4.14, 0)]
    [InlineData(0, 2)]
    [InlineData(4.14, 2)]
    [InlineData(4.14, 11)]
    public void At_a_flat_price_held_room_does_not_delay_a_car(double minKw, double regularStaysHours)
    {
        var site = SiteWithRegular(11, regularStaysHours, [.. Enumerable.Repeat(100.0, 12)]);

        site.With(Stay("car", 0, 12, 11, 22) with { MinPower = Kw(minKw) }).Plan(0);

        Assert.Equal(Drawing((0, 2, 11)), site["car"].Schedule);
        Assert.Empty(site.Plan(0.1).Changed);
    }

    [Fact]
    public void A_last_slot_below_the_minimum_power_is_no_reason_to_wait()
    {
        var car = Stay("car", 0, 6, 11, 11.5) with { MinPower = Kw(4.14) };
        var site = Rated(11) with { Limits = [new(At(2), At(6), new(Kw(8)))] };

        var schedule = Planner.Plan(new([site], [car], Hourly(80, 80, 80, 80, 80, 80))).Schedules[0];

        Assert.Equal(11.5, schedule.KwhIn(0, 1.25), 0.001);
    }

    [Fact]
    public void A_new_car_takes_the_first_of_two_cheap_hours_before_an_expected_one_does()
    {
        var site = SiteWithRegular(11, regularStaysHours: 11, 90, 10, 90, 10, 90, 10, 90, 10);
        site.With(Stay("other", 0, 1, 1, 1)).Plan(0);

        Assert.Equal(Drawing((1, 2, 11)), site.With(Stay("car", 0, 8, 11, 11)).Plan(0)["car"].Schedule);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void Held_room_does_not_keep_a_car_below_its_minimum_power(double regularStaysHours)
    {
        var site = SiteWithRegular(5, regularStaysHours, 90, 80, 70, 60, 50, 40);

        site.With(Stay("car", 0, 6, 11, 22) with { MinPower = Kw(4.14) }).Plan(0);

        Assert.Equal(22, site["car"].Schedule.Energy.KilowattHours, 0.01);
    }

    /// <summary>A site with no history, or with one car that came every day at one for 11 kWh.</summary>
    private static LiveSite SiteWithRegular(double kw, double regularStaysHours, params double[] hourlyPrices)
    {
        var past = Enumerable
            .Range(1, regularStaysHours > 0 ? 28 : 0)
            .Select(day => At(1 - (24 * day)))
            .Select(arrival => new PastSession(
                "regular",
                Site,
                arrival,
                arrival.AddHours(regularStaysHours),
                Kw(11),
                Kwh(11)
            ));
        var site = new LiveSite(kw, hourlyPrices);
        site.Input = site.Input with { Settings = Utc, History = SessionHistory.Of(past, Utc) };
        return site;
    }
}
