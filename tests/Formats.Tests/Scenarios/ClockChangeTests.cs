using Aggregator.Domain;

namespace Aggregator.Formats.Tests;

/// <summary>In Berlin, 02:00 to 03:00 is skipped on 29 March 2026 and comes twice on 25 October, each time at 01:00 UTC.</summary>
public class ClockChangeTests
{
    private static readonly ReadOptions InBerlin = new() { TimeZone = TimeZones.Find("Europe/Berlin") };

    [Theory]
    [InlineData("10-25", "01:00 02:00 1|02:00 02:00 2|02:00 03:00 3|03:00 04:00 4", 4)]
    [InlineData("10-25", "01:00 02:00 1|02:00 03:00 2|02:00 03:00 3|03:00 04:00 4", 4)]
    [InlineData("10-25", "03:00 04:00 4|02:00 03:00 3|02:00 02:00 2|01:00 02:00 1", 4)]
    [InlineData("10-25", "01:00 02:00 1|02:00 02:30 2|02:30 02:00 3|02:00 02:30 4|02:30 03:00 5|03:00 04:00 6", 4)]
    [InlineData("10-25", "01:00 02:00 1|02:00 02:30 2|02:00 02:30 4|02:30 03:00 3|02:30 03:00 5|03:00 04:00 6", 4)]
    [InlineData("03-29", "01:00 03:00 1|03:00 04:00 2", 2)]
    [InlineData("03-29", "01:00 02:00 1|03:00 04:00 2", 2)]
    [InlineData("03-29", "01:00 02:00 1|02:00 02:30 |02:30 03:00 |03:00 04:00 2", 2)]
    public void The_order_of_a_series_settles_its_clock_changes(string day, string rows, int hours)
    {
        var lines = rows.Split('|')
            .Select(row => row.Split(' '))
            .Select(row => $"2026-{day} {row[0]},2026-{day} {row[1]},{row[2]}\n");
        using var street = new Street(
            ("prices.csv", Street.PricesHeader + string.Concat(lines)),
            ("sessions.csv", Street.SessionsHeader)
        );

        var input = street.Read(InBerlin);

        Assert.Equal(hours, (input.End - input.Start).TotalHours);
        Assert.Equal(
            Enumerable.Range(1, input.Prices.Count).Select(price => (double)price),
            input.Prices.Select(price => price.PerMwh)
        );
    }

    [Fact]
    public void Each_feeder_has_its_own_repeated_hour()
    {
        string[] rows =
        [
            "root,D 02:00,D 03:00,1",
            "street,D 02:00,D 03:00,2",
            "root,D 02:00,D 03:00,3",
            "street,D 02:00,D 03:00,4",
        ];
        using var street = new Street(
            ("base_load.csv", "feeder_id,start,end,load_kw\n" + string.Join('\n', rows).Replace("D", "2026-10-25"))
        );

        var loads = street.Read(InBerlin).Feeders.SelectMany(feeder => feeder.BaseLoad.Periods);

        Assert.Equal(
            [(0, 1.0), (1, 3.0), (0, 2.0), (1, 4.0)],
            loads.Select(period => (period.Start.UtcDateTime.Hour, period.Power.Kilowatts))
        );
    }

    [Fact]
    public void A_stay_that_ends_in_the_repeated_hour_needs_the_option()
    {
        using var street = WithStay("2026-10-24 20:00", "2026-10-25 02:30");

        Assert.Contains("--repeated-hour", Assert.Single(street.Faults(InBerlin)).Problem);
        Assert.Equal(Street.Time("2026-10-25T00:30Z"), Stay(street, RepeatedHour.First).Departure);
        Assert.Equal(Street.Time("2026-10-25T01:30Z"), Stay(street, RepeatedHour.Second).Departure);
    }

    [Fact]
    public void A_stay_with_one_possible_reading_needs_none()
    {
        using var street = WithStay("2026-10-25 02:45", "2026-10-25 02:15");

        Assert.Equal(
            (Street.Time("2026-10-25T00:45Z"), Street.Time("2026-10-25T01:15Z")),
            (Stay(street).Arrival, Stay(street).Departure)
        );
    }

    [Fact]
    public void A_skipped_time_is_read_as_not_yet_put_forward_and_noted()
    {
        using var street = WithStay("2026-03-29 02:30", "2026-03-29 08:00");

        Assert.Equal(Street.Time("2026-03-29T01:30Z"), Stay(street).Arrival);
        Assert.Contains("skipped", Assert.Single(street.Notes));
    }

    private static Street WithStay(string arrival, string departure) =>
        new(
            ("prices.csv", Street.PricesHeader + "2026-01-01T00:00Z,2027-01-01T00:00Z,1"),
            ("sessions.csv", $"{Street.SessionsHeader}a,street,{arrival},{departure},7,1")
        );

    private static Session Stay(Street street, RepeatedHour? hour = null) =>
        street.Read(InBerlin with { RepeatedHour = hour }).Sessions[0];
}
