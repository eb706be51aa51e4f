using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

public sealed class PriceForecastTests
{
    [Fact]
    public void With_tomorrow_missing_a_car_is_planned_on_marked_estimates_and_again_when_prices_come()
    {
        var today = Enumerable.Range(0, 24).Select(hour => hour == 3 ? 20.0 : 100).ToArray();
        var site = new LiveSite(50, today).With(Stay("car", 22, 32, 10, 10)).Plan(22);

        Assert.Equal(Drawing((27, 28, 10)), site["car"].Schedule);
        Assert.All(site.Last.Prices, price => Assert.Equal(price.Start >= At(24), price.IsEstimate));
        Assert.True(site.Alerts(PlanAlert.PricesEstimated));

        site.Input = site.Input with { Prices = Hourly([.. today, .. today.Skip(1).Prepend(10)]) };
        Assert.Equal(Drawing((24, 25, 10)), site.Plan(23)["car"].Schedule);
        Assert.Empty(site.Last.Alerts);
    }

    [Fact]
    public void With_no_price_at_all_energy_is_not_taken_to_be_free()
    {
        var site = new LiveSite(50).With(Stay("car", 0, 4, 10, 10) with { MaxEnergy = Kwh(40) }).Plan(0);

        Assert.Equal(Drawing((0, 1, 10)), site["car"].Schedule);
        Assert.Equal([new PricePeriod(At(0), At(4), 100, IsEstimate: true)], site.Last.Prices);
    }

    [Fact]
    public void A_gap_is_filled_and_published_prices_stay_as_they_are()
    {
        PricePeriod[] published = [new(At(0), At(1), 0), new(At(2), At(3), 60)];

        Assert.Equal(
            [published[0], new(At(1), At(2), 30, IsEstimate: true), published[1]],
            PriceForecast.Cover(published, At(0), At(3), new())
        );
    }

    [Fact]
    public void Estimates_follow_the_wall_clock_across_the_change_to_summer_time()
    {
        DateTimeOffset saturday = new(2026, 3, 28, 18, 0, 0, TimeSpan.FromHours(1)),
            sunday = new(2026, 3, 29, 18, 0, 0, TimeSpan.FromHours(2));
        PricePeriod[] published = [new(saturday.AddHours(-1), saturday, 50), new(saturday, saturday.AddHours(1), 300)];

        Assert.Equal(300, Assert.Single(PriceForecast.Cover(published, sunday, sunday.AddHours(1), new())).PerMwh);
    }
}
