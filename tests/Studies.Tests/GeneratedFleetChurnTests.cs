using Aggregator.Planning.Live;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Replay;

namespace Aggregator.Studies.Tests;

public sealed class GeneratedFleetChurnTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void One_arrival_among_thousands_changes_few_other_schedules(bool hasHistory, bool hasMinimums)
    {
        DayOptions options = new() { Sessions = 2_000, ExactTimes = true };
        var day = GeneratedDay.Create(options);
        var past = hasHistory
            ? GeneratedDays.Create(options with { Seed = 50, Start = options.Start.AddDays(-4) }, days: 3).Sessions
            : [];
        var now = day.Start.AddMinutes(1);
        var cars = day
            .Sessions.Select(car => car with { Arrival = now, MinPower = hasMinimums ? Kw(1.38) : Power.Zero })
            .ToArray();
        new Random(1).Shuffle(cars);
        var site = new LiveSite(day.Feeders, day.Prices).With(cars[9..]);
        site.Input = site.Input with
        {
            Settings = new(),
            History = SessionHistory.Of(ReplayHistory.Before(day, past, Assert.Fail), new()),
        };
        site.Plan(now);

        List<int> changed = [];
        foreach (var car in cars[..9])
        {
            changed.Add(site.With(car).Plan(now += TimeSpan.FromSeconds(7)).Changed.Count(id => id != car.Id));
            Assert.Empty(site.Plan(now += TimeSpan.FromSeconds(7)).Changed);
        }

        // The typical arrival moves a handful of cars, and the worst no more than one in forty.
        Assert.InRange(changed.Order().ElementAt(4), 0, 10);
        Assert.InRange(changed.Max(), 0, cars.Length / 40);
    }
}
