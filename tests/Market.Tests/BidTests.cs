using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Planning;
using Aggregator.Studies.Generation;
using static Aggregator.Market.Tests.Given;

namespace Aggregator.Market.Tests;

public sealed class BidTests
{
    [Fact]
    public void One_car_behind_a_fuse_has_the_bid_that_pen_and_paper_give()
    {
        // The fuse lets 2 kWh through in a slot, and the car takes 3 to 5 kWh in three of them.
        var bid = BidFor(new([Root("fuse", 8)], [Car("fuse", 0, 45, 11, 3, 5)], QuarterPrices(30, 10, 20)));

        Assert.Equal([0, 8, 4], bid.BaselineKw);
        Assert.Equal([0, 0, 0], bid.Envelope.MinKw);
        Assert.Equal([8, 8, 8], bid.Envelope.MaxKw);
        Assert.Equal([0, 1, 3], bid.Envelope.MinCumulativeKwh);
        Assert.Equal([2, 4, 5], bid.Envelope.MaxCumulativeKwh);
        Assert.Equal([new(-600, 8), new(10, 4), new BidCurvePoint(20, 0)], bid.Curves[0].Points);
        Assert.Equal(bid.BaselineKw, bid.Profiles[0].PowerKw);
        Assert.Equal((BidKinds.Rolling, null, Noon, 15), (bid.Kind, bid.DeliveryDay, bid.Start, bid.SlotMinutes));
    }

    [Fact]
    public void The_envelope_equals_a_linear_programs() => SmallCases.Check(200, (input, program, _) =>
        {
            var envelope = FleetFlexibility.Of(input).Envelope();
            for (var slot = 0; slot < input.Prices.Count; slot++)
            {
                Assert.Equal(program.Least([slot]), envelope.MinKw[slot] / 4, WattHour);
                Assert.Equal(program.Most([slot]), envelope.MaxKw[slot] / 4, WattHour);
                Assert.Equal(program.Least(Enumerable.Range(0, slot + 1)), envelope.MinCumulativeKwh[slot], WattHour);
                Assert.Equal(program.Most(Enumerable.Range(0, slot + 1)), envelope.MaxCumulativeKwh[slot], WattHour);
            }
        });

    [Fact]
    public void The_curves_equal_a_linear_programs_and_never_rise() => SmallCases.Check(150, (input, program, _) =>
        {
            var offer = FleetFlexibility.Of(input);
            foreach (var (slot, (_, points)) in offer.Curves(-500).Index())
            {
                Assert.Equal(-500, points[0].PricePerMwh);
                Assert.All(points.Zip(points.Skip(1)), pair =>
                    Assert.True(
                        pair.First.PricePerMwh < pair.Second.PricePerMwh && pair.First.PowerKw > pair.Second.PowerKw
                    )
                );

                // Every forecast is a multiple of 10, so these prices fall on each stair and on no edge.
                for (var price = -25; price <= 55; price += 10)
                {
                    var optimum = program.Cheapest(
                        offer.Forecast.Select((forecast, other) => other == slot ? price : forecast)
                    );
                    Assert.Equal(optimum[slot], points.Last(point => point.PricePerMwh <= price).PowerKw / 4, WattHour);
                }
            }
        });

    [Fact]
    public void A_linear_program_can_follow_every_profile_and_finds_none_cheaper_than_the_baseline() =>
        SmallCases.Check(60, (input, program, _) =>
        {
            var bid = BidFor(input, profiles: 4);

            Assert.InRange(bid.Profiles.Count, 1, 4);
            Assert.All(bid.Profiles, profile =>
                Assert.Equal(0, program.Deviation(profile.PowerKw.Cast<double?>()), WattHour)
            );
            Assert.Equal(
                4 * program.Cheapest(bid.ForecastPerMwh).CostAt(bid.ForecastPerMwh),
                bid.BaselineKw.CostAt(bid.ForecastPerMwh),
                1e-4
            );
        });

    [Theory]
    [InlineData(2, false)]
    [InlineData(0.8, false)]
    [InlineData(2, true)]
    [InlineData(0.8, true)]
    public void The_planner_meets_every_profile_and_the_mean_of_two_with_no_added_shortfall(
        double headroom,
        bool exactTimes
    )
    {
        var input = GeneratedDay.Create(
            new()
            {
                Sessions = 40,
                Headroom = headroom,
                ExactTimes = exactTimes,
            }
        );
        var profiles = BidFor(input, profiles: 8).Profiles.Select(profile => profile.PowerKw).ToList();
        var shortfall = Shortfall(Planner.Plan(input));

        Assert.Equal(8, profiles.DistinctBy(powerKw => string.Join(' ', powerKw)).Count());
        foreach (
            var powerKw in profiles.Append([.. profiles[0].Zip(profiles[^1], (first, last) => (first + last) / 2)])
        )
        {
            var position = Position(input.Start, powerKw);
            var plan = Planner.Plan(input with { Position = position });
            Assert.All(position, period => Assert.Equal(period.Energy.KilowattHours, plan.KwhIn(period), WattHour));
            Assert.Equal(shortfall, Shortfall(plan), WattHour);
        }

        static double Shortfall(Plan plan) => plan.Shortfalls.Sum(shortfall => shortfall.Missing.KilowattHours);
    }

    [Fact]
    public void A_fleet_with_no_cars_bids_nothing()
    {
        var bid = BidFor(new([Root("fuse", 8)], [], QuarterPrices(30, 10)));

        Assert.Equal([0, 0], Assert.Single(bid.Profiles).PowerKw);
        Assert.All(bid.Curves, curve => Assert.Equal(new(-600, 0), Assert.Single(curve.Points)));
    }

    [Fact]
    public void A_slot_under_way_counts_what_is_left_of_it()
    {
        var prices = QuarterPrices(10, 20);
        prices[0] = prices[0] with { Start = At(10) };
        var bid = BidFor(new([Root("fuse", 12)], [Car("fuse", 10, 30, 12, 2)], prices));

        Assert.Equal(Noon, bid.Start);
        Assert.Equal([4, 4], bid.BaselineKw);
    }
}
