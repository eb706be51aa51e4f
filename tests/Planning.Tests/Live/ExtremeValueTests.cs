using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

/// <summary>Whatever ingest lets in must be planned, or one odd session would leave a whole tree without setpoints.</summary>
public sealed class ExtremeValueTests
{
    [Fact]
    public void Values_at_the_stated_limits_leave_an_ordinary_car_its_plan()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            Feeder[] feeders =
            [
                new("root", null),
                Rated(50, parent: "root"),
                .. Enumerable.Range(0, 8).Select(index => Rated(Any(0, 0.001, 1e7, 1e7, 1e7), $"odd-{index}", "root")),
            ];
            var site = new LiveSite(feeders, Hourly(Any(-1e7, 0, 1e7), 10)).With(Stay("ordinary", 0, 4, 10, 20));
            site.Input = site.Input with { Settings = site.Input.Settings with { Reserve = Any(0, 1, 100) } };
            site.With(Enumerable.Range(0, 4).Select(Odd).ToList());

            site.Plan(0).Plan(0.5);

            Assert.Equal(20, site.Allowed("ordinary").KwhIn(0, 4), 0.02);

            LiveSession Odd(int index)
            {
                var session = new LiveSession(
                    new($"{index}")
                    {
                        ChargerId = $"{index}",
                        FeederId = $"odd-{index}",
                        Arrival = At(Any(-220_000, -1, 0, 160)),
                        MaxPower = Kw(Any(0, 0.001, 5000, 5000)),
                        Departure = Any<DateTimeOffset?>(null, At(161), At(640_000)),
                        MinEnergy = Any<Energy?>(null, Kwh(0), Kwh(0.001), Kwh(10_000)),
                        MaxEnergy = Any<Energy?>(null, Kwh(10_000)),
                        MeasuredPower = Any<Power?>(null, null, Kw(5000)),
                        MeasuredPowerAt = Noon,
                        Delivered = Any<Energy?>(null, null, Kwh(10_000)),
                        DeliveredAt = Noon,
                        NeverPause = seed % 2 == 1,
                    }
                );
                if (Any(null, null, null, Drawing((0, 8760, 5000))) is { } drawing)
                {
                    LiveSite.Silence(session, drawing);
                }

                return session;
            }

            T Any<T>(params T[] values) => values[random.Next(values.Length)];
        }
    }

    [Fact]
    public void A_need_of_ten_watt_hours_is_met_after_an_empty_schedule()
    {
        var site = new LiveSite(50, 10)
            .With(LiveSite.Planned(LiveSite.Plugged(Stay("car", 0, 1, 10, 0.01)), Schedule.Empty))
            .Plan(0);

        Assert.Equal(0.01, site["car"].Schedule.KwhIn(0, 1), 1e-5);
    }
}
