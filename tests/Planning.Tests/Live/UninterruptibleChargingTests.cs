using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

/// <summary>Cars that must never be paused, in four hours of which the third is cheapest.</summary>
public sealed class UninterruptibleChargingTests
{
    private static readonly double[] Prices = [60, 50, 10, 40];

    [Fact]
    public void A_car_keeps_its_least_power_throughout_and_takes_the_rest_where_it_is_cheap()
    {
        var site = new LiveSite(11, Prices).With(Sleepy(Stay("car", 0, 4, 11, 14) with { MinPower = Kw(2) })).Plan(0);

        Assert.Equal([2, 2, 8, 2], KwhByHour(site["car"].Schedule));
        Assert.Equal(1, site["car"].Schedule.Starts());
        Assert.Empty(site.Last.Alerts);
    }

    [Fact]
    public void A_need_too_small_to_last_the_stay_is_met_in_one_go_from_the_start()
    {
        var site = new LiveSite(11, Prices).With(Sleepy(Stay("car", 0, 4, 11, 3))).Plan(0);

        Assert.Equal(Drawing((0, 2, 1.5)), site["car"].Schedule);
    }

    [Fact]
    public void A_limit_still_pauses_it_with_an_alert_about_the_car_and_none_about_a_feeder()
    {
        var site = new LiveSite([Rated(11) with { Limits = [new(At(1), At(2), new(Kw(0)))] }], Hourly(Prices));

        site.With(Sleepy(Stay("car", 0, 4, 11, 14))).Plan(0);

        Assert.Equal((1.38, 0), (site["car"].Schedule.KwAt(0.5), site["car"].Schedule.KwAt(1.5)));
        Assert.Null(site["car"].Shortfall);
        var alert = Assert.Single(site.Last.Alerts);
        Assert.Equal((PlanAlert.Paused, Site, "car"), (alert.Kind, alert.FeederId, alert.SessionId));
        Assert.Contains("2026-01-13T13:00:00Z", alert.Detail);
    }

    [Fact]
    public void A_bid_counts_on_the_floor()
    {
        var input = new LiveSite(11, Prices).Input with { Sessions = [new(Sleepy(Stay("car", 0, 4, 11, 14)))] };

        var schedule = Planner.Plan(LivePlanner.Problem(input, At(0), At(4))).Schedules[0];

        Assert.Equal([1.38, 1.38, 9.86, 1.38], KwhByHour(schedule));
    }

    /// <summary>Where the feeder binds, the heuristic for minimum powers may find a better plan as time passes.</summary>
    [Theory]
    [InlineData(40, true)]
    [InlineData(66, false)]
    public void Among_random_cars_none_is_paused_or_short_and_time_alone_changes_no_schedule(
        double feederKw,
        bool mayBind
    )
    {
        foreach (var seed in Enumerable.Range(0, 100))
        {
            var random = new Random(seed);
            Session[] stays = [.. Enumerable.Range(0, 6).Select(car => RandomStay($"{car}", random))];
            var site = new LiveSite(feederKw, [.. Enumerable.Range(0, 12).Select(_ => (double)random.Next(-20, 100))]);
            site.With(stays.Select((stay, car) => car < 4 ? Sleepy(stay) : LiveSite.Plugged(stay))).Plan(0);

            for (var hours = random.NextDouble(); hours < 12; hours += random.NextDouble())
            {
                Assert.True(
                    site.Plan(hours).Last.Alerts.Count == 0 && (mayBind || !site.Changed.Any()),
                    $"seed {seed} at {hours} h"
                );
            }

            Assert.All(stays[..4], stay =>
            {
                var allowed = site.Allowed(stay.Id);
                Assert.Equal((seed, 1, Noon), (seed, allowed.Starts(), allowed.Periods[0].Start));
                Assert.InRange(
                    (stay.MinEnergy - allowed.Energy).KilowattHours,
                    -Plan.Negligible.KilowattHours,
                    Need.Slack.KilowattHours
                );
            });
        }
    }

    [Fact]
    public void Too_many_cars_for_exact_slots_are_not_paused_either()
    {
        var random = new Random(1);
        Session[] stays = [.. Enumerable.Range(0, 1_000).Select(car => RandomStay($"{car}", random))];
        var site = new LiveSite(6_000, [.. Enumerable.Range(0, 12).Select(_ => (double)random.Next(-20, 100))]);

        site.With(stays.Select(Sleepy)).Plan(0);

        Assert.Empty(site.Last.Alerts);
        Assert.All(stays, stay =>
            Assert.Equal((1, Noon), (site[stay.Id].Schedule.Starts(), site[stay.Id].Schedule.Periods[0].Start))
        );
    }

    private static double[] KwhByHour(Schedule schedule) =>
        [.. Enumerable.Range(0, 4).Select(hour => Math.Round(schedule.KwhIn(hour, hour + 1), 2))];

    private static Session RandomStay(string id, Random random)
    {
        var hours = 2 + (10 * random.NextDouble());
        return Stay(id, 0, hours, 11, 0.1 + (6 * hours * Math.Pow(random.NextDouble(), 2))) with
        {
            MinPower = Kw(random.Next(2) * 4.14),
        };
    }

    private static SessionRecord Sleepy(Session stay) => LiveSite.Plugged(stay) with { NeverPause = true };
}
