using Aggregator.Domain;
using Aggregator.Studies.Generation;
using NodaTime;
using static Aggregator.Market.Tests.Given;

namespace Aggregator.Market.Tests;

public sealed class GroupTests
{
    [Fact]
    public void The_group_covers_a_shape_that_earlier_days_had_and_the_forecast_lacks()
    {
        // The cheap hour was the first, the third or the last of four. The forecast says the first.
        int[] cheapHours = [0, 2, 3];
        var history = Enumerable
            .Range(-21, 21)
            .SelectMany(day => Hours(Noon.AddDays(day), cheapHours[(day + 21) % 3]))
            .ToList();

        var bid = BidFor(new([Root("fuse", 8)], [Car("fuse", 0, 240, 8, 8)], Hours(Noon, 0)), profiles: 3, history);

        Assert.Equal(cheapHours, bid.Profiles.Select(profile => profile.PowerKw.ToList().IndexOf(8) / 4).Order());
    }

    [Fact]
    public void Earlier_days_are_whole_ones_and_a_history_that_ended_long_ago_still_serves()
    {
        PricePeriod[] history =
        [
            .. Hours(Noon.AddDays(-102), 1),
            .. Hours(Noon.AddDays(-101), 2)[..3],
            .. Hours(Noon.AddDays(-100), 3),
        ];

        var days = EarlierDays.Of(new(Noon, 16), history, DateTimeZone.Utc);

        Assert.Equal([12, 4], days.Select(day => Array.IndexOf(day.Prices, 10)));
        Assert.All(days, day => Assert.True(day.Weight > 0));
    }

    [Fact]
    public void A_large_fleet_is_searched_on_a_sample_that_costs_alike_and_still_bids_what_it_can_deliver()
    {
        var input = GeneratedDay.Create(new() { Sessions = 3_000 });
        var offer = FleetFlexibility.Of(input);
        var cost = offer.CheapestKw(offer.Forecast).CostAt(offer.Forecast);

        var bid = BidFor(input, profiles: 3);

        Assert.Equal(1_000, FleetSample.Of(input).Sessions.Count);
        Assert.Equal(cost, offer.Approximate().CheapestKw(offer.Forecast).CostAt(offer.Forecast), 0.1 * cost);
        Assert.Equal(cost, bid.BaselineKw.CostAt(offer.Forecast), 1e-6);
        Assert.Equal(3, bid.Profiles.Count);
        Assert.True(
            Deliverability.Of(input with { Position = Position(input.Start, bid.Profiles[^1].PowerKw) }).IsDeliverable
        );
    }

    private static PricePeriod[] Hours(DateTimeOffset start, int cheap) =>
        [
            .. Enumerable
                .Range(0, 4)
                .Select(hour => new PricePeriod(
                    start.AddHours(hour),
                    start.AddHours(hour + 1),
                    hour == cheap ? 10 : 100
                )),
        ];
}
