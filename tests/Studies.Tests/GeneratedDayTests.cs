using Aggregator.Studies.Generation;
using Aggregator.Studies.Reports;

namespace Aggregator.Studies.Tests;

public sealed class GeneratedDayTests
{
    [Fact]
    public void The_seed_chooses_the_cars_and_the_prices_but_not_the_grid()
    {
        var (day, again, other) = (
            GeneratedDay.Create(new()),
            GeneratedDay.Create(new()),
            GeneratedDay.Create(new() { Seed = 2 })
        );

        Assert.Equal(day.Sessions, again.Sessions);
        Assert.Equal(day.Prices, again.Prices);
        Assert.NotEqual(day.Sessions, other.Sessions);
        Assert.NotEqual(day.Prices, other.Prices);
        Assert.Equal(
            day.Feeders.Select(feeder => (feeder.Id, feeder.Rating.Max)),
            other.Feeders.Select(feeder => (feeder.Id, feeder.Rating.Max))
        );
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(4321, false)]
    [InlineData(4321, true)]
    public void Every_stay_is_on_a_feeder_within_the_day_and_long_enough(int sessions, bool exactTimes)
    {
        var day = GeneratedDay.Create(new() { Sessions = sessions, ExactTimes = exactTimes });

        var feeders = day.Feeders.Select(feeder => feeder.Id).ToHashSet();
        Assert.Equal(sessions, day.Sessions.DistinctBy(session => session.Id).Count());
        Assert.All(day.Sessions, session =>
            Assert.True(
                feeders.Contains(session.FeederId)
                    && day.Start <= session.Arrival
                    && session.Departure <= day.End
                    && session.MinEnergy <= session.MaxEnergy
                    && session.MaxEnergy <= session.MaxPower * (session.Departure - session.Arrival)
            )
        );
    }

    [Theory]
    [InlineData(2, 0, 0.01)]
    [InlineData(0.7, 0.05, 0.5)]
    public void Headroom_decides_how_much_goes_short(double headroom, double least, double most)
    {
        var day = GeneratedDay.Create(new() { Sessions = 1000, Headroom = headroom });

        var outcome = Outcome.Of(day, Planner.Plan(day));

        Assert.InRange(outcome.Shortfall.KilowattHours / outcome.Need.KilowattHours, least, most);
        Assert.True(outcome.Feeders[0].TimeAtLimit > TimeSpan.FromHours(1));
        Assert.Equal(Power.Zero, outcome.Feeders.Max(feeder => feeder.WorstBaseOverload));
    }
}
