using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

public sealed class ReserveTests
{
    private static readonly LiveSettings Utc = new() { TimeZone = "UTC" };

    [Fact]
    public void Room_is_held_for_the_car_that_comes_every_day()
    {
        var site = Site10Kw(reserve: 1, Regulars(1)).With(Stay("present", 0, 3, 10, 10)).Plan(0);

        Assert.Equal(0, site["present"].Schedule.KwhIn(2, 3), 0.01);
        Assert.Equal(10, site["present"].Schedule.KwhIn(0, 2), 0.01);
    }

    [Fact]
    public void With_a_reserve_of_zero_the_plan_is_for_the_cars_present_alone() =>
        Assert.Equal(
            Drawing((2, 3, 10)),
            Site10Kw(reserve: 0, Regulars(1)).With(Stay("present", 0, 3, 10, 10)).Plan(0)["present"].Schedule
        );

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void Held_room_always_yields_to_a_real_car(int regulars)
    {
        var site = Site10Kw(reserve: 3, Regulars(regulars)).With(Stay("present", 0, 3, 10, 30)).Plan(0);

        Assert.Equal(Drawing((0, 3, 10)), site["present"].Schedule);
        Assert.Empty(site.Last.Alerts);
    }

    [Theory]
    [InlineData(1, 7.5)]
    [InlineData(2, 5)]
    public void With_no_history_a_share_of_the_headroom_is_held(double reserve, double kwhInCheapestHour) =>
        Assert.Equal(
            kwhInCheapestHour,
            Site10Kw(reserve, SessionHistory.Empty)
                .With(Stay("present", 0, 3, 10, 10))
                .Plan(0)["present"]
                .Schedule.KwhIn(2, 3),
            0.01
        );

    [Fact]
    public void Expected_cars_are_learned_for_each_feeder_and_kind_of_day()
    {
        var past = Enumerable
            .Range(1, 28)
            .Select(day => At(-24 * day))
            .Select(noon =>
                noon.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday
                    ? new PastSession("b", "beach", noon, noon.AddHours(2), Kw(11), Kwh(6))
                    : new PastSession("o", "office", noon, noon.AddHours(8), Kw(11), Kwh(20))
            );
        var history = SessionHistory.Of(past, Utc);

        Assert.Equal((20, 0), (KwhOn(day: 1, "office"), KwhOn(day: 1, "beach")));
        Assert.Equal((0, 6), (KwhOn(day: 4, "office"), KwhOn(day: 4, "beach")));

        double KwhOn(int day, string feeder) =>
            Math.Round(
                history
                    .Expected(At((24 * day) - 1), At((24 * day) + 1))
                    .Where(car => car.FeederId == feeder)
                    .Sum(car => car.MinEnergy.KilowattHours)
            );
    }

    [Theory]
    [InlineData(4)]
    [InlineData(20)]
    [InlineData(100)]
    public void The_room_held_is_enough_on_most_days_but_not_sized_for_the_busiest(int carsADay)
    {
        var heldForCars = carsADay * Held([Rated(10)], carsADay);

        // Each of many residents comes by chance, on one day in twenty.
        var random = new Random(carsADay);
        var days = Enumerable
            .Range(0, 1_000)
            .Select(_ => Enumerable.Range(0, 20 * carsADay).Count(_ => random.Next(20) == 0));

        Assert.InRange(days.Count(cars => cars <= heldForCars), 800, 980);
    }

    [Fact]
    public void The_margin_shrinks_with_the_number_of_cars()
    {
        Assert.True(Held([Rated(10)], cars: 4) > Held([Rated(10)], cars: 20) + 0.1);
        Assert.True(Held([Rated(10)], cars: 20) > Held([Rated(10)], cars: 100) + 0.01);
    }

    [Fact]
    public void A_feeder_with_few_cars_widens_the_margin_only_if_it_is_tight()
    {
        var margin = Held([Rated(100)], cars: 100);

        Assert.Equal(margin, Held(Garages(1_000), cars: 100), 0.01);
        Assert.InRange(Held(Garages(4), cars: 100), margin + 0.2, 2);

        static Feeder[] Garages(double kw) =>
            [Rated(100), .. Enumerable.Range(0, 25).Select(garage => Rated(kw, $"garage{garage}", Site))];
    }

    [Fact]
    public void Less_than_a_day_of_records_is_no_history() =>
        Assert.True(
            SessionHistory
                .Of(
                    [new("a", Site, At(-9), At(-5), Kw(11), Kwh(10)), new("b", Site, At(-3), At(-1), Kw(11), Kwh(10))],
                    Utc
                )
                .IsEmpty
        );

    /// <summary>The energy held for regulars who are spread over the last feeders, over what they need.</summary>
    private static double Held(Feeder[] feeders, int cars)
    {
        var history = Regulars(cars, car => feeders[^(1 + (car % Math.Max(1, feeders.Length - 1)))].Id);
        return LearnedReserve
                .For(new(feeders, [], Hourly(50, 50, 50)), history, reserve: 1)
                .Sum(car => car.MinEnergy.KilowattHours) / (10 * cars);
    }

    /// <summary>Cars that came every day at two, for an hour at full power.</summary>
    private static SessionHistory Regulars(int count, Func<int, string> feederOf = null) =>
        SessionHistory.Of(
            from day in Enumerable.Range(1, 28)
            from car in Enumerable.Range(0, count)
            select new PastSession(
                $"regular{car}",
                feederOf?.Invoke(car) ?? Site,
                At(2 - (24 * day)),
                At(3 - (24 * day)),
                Kw(10),
                Kwh(10)
            ),
            Utc
        );

    private static LiveSite Site10Kw(double reserve, SessionHistory history)
    {
        var site = new LiveSite(10, 90, 50, 10);
        site.Input = site.Input with { Settings = Utc with { Reserve = reserve }, History = history };
        return site;
    }
}
