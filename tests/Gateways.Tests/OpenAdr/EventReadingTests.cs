using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Gateways.OpenAdr;
using Aggregator.Ingest;
using static Aggregator.Gateways.Tests.Events;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

/// <summary>From events to limits and prices, with no server. Times are minutes after noon.</summary>
public sealed class EventReadingTests
{
    private const string HourAtOne = """{"start":"2026-03-02T14:00:00+01:00","duration":"PT1H"}""";

    [Theory]
    [InlineData("intervals follow back to back", HourAtOne, "null", "null", "60-120:10 120-180:8")]
    [InlineData(
        "an interval's own length moves the next",
        HourAtOne,
        """{"duration":"PT15M"}""",
        "null",
        "60-75:10 75-135:8"
    )]
    [InlineData(
        "an interval's own start leaves a gap",
        HourAtOne,
        "null",
        """{"start":"2026-03-02T16:00:00Z"}""",
        "60-120:10 240-300:8"
    )]
    [InlineData(
        "the event needs no period if each interval has one",
        "null",
        HourAtOne,
        """{"start":"0001-01-01","duration":"P1W"}""",
        "60-120:10 120-10200:8"
    )]
    [InlineData(
        "the year 1 is now",
        """{"start":"0001-01-01T00:00:00","duration":"PT1H"}""",
        "null",
        "null",
        "0-60:10 60-120:8"
    )]
    [InlineData("so is the year 0", """{"start":"0000-00-00","duration":"PT1H"}""", "null", "null", "0-60:10 60-120:8")]
    [InlineData(
        "on the first interval it is the event's start",
        HourAtOne,
        """{"start":"0001-01-01"}""",
        "null",
        "60-120:10 120-180:8"
    )]
    [InlineData("9999 years are for ever", HourAtOne, "null", """{"duration":"P9999Y"}""", "60-120:10 120-:8")]
    [InlineData("now with no length cancels", """{"start":"0001-01-01","duration":"PT0S"}""", "null", "null", "")]
    [InlineData(
        "but not an interval with times of its own",
        """{"start":"0001-01-01","duration":"PT0H"}""",
        HourAtOne,
        "null",
        "60-120:10"
    )]
    public void Intervals_inherit_their_times(string rule, string shared, string first, string second, string expected)
    {
        var item = Event("e", 0, "", [10, 8]).With("intervalPeriod", shared);
        item["intervals"][0].AsObject().With("intervalPeriod", first).With("id", "7");
        item["intervals"][1].AsObject().With("intervalPeriod", second).With("id", "3");

        Assert.Equal((rule, expected), (rule, Show(Read(item))));
    }

    [Fact]
    public void No_length_is_an_instant_in_31_and_lasts_in_301()
    {
        Assert.Equal("", Show(Read(Event("e", 30, "PT0S", [10]))));
        Assert.Equal("30-:10", Show(Read(Event("e", 30, "PT0S", [10]), is31: false)));
    }

    [Theory]
    [InlineData("PT45M", "0-30:10 30-45:8")]
    [InlineData("PT100M", "0-30:10 30-60:8 60-90:10 90-100:8")]
    public void The_events_own_duration_cuts_or_repeats_its_intervals(string duration, string expected) =>
        Assert.Equal(expected, Show(Read(Event("e", 0, "PT30M", [10, 8]).With("duration", $"\"{duration}\""))));

    [Fact]
    public void An_event_that_has_repeated_for_years_keeps_its_rhythm() =>
        Assert.Equal(
            "-720-0:10 0-720:8 720-1440:10 1440-2160:8",
            Show(Read(Event("e", -720 - (1440 * 1000), "PT12H", [10, 8]).With("duration", "\"P9999Y\"")))
        );

    [Fact]
    public void Several_values_share_their_interval_evenly()
    {
        var item = Event("e", 0, "PT3H", [0]);
        item["intervals"][0]["payloads"][0].AsObject().With("values", """[9, "0", 4.5]""");

        Assert.Equal("0-60:9 60-120:0 120-180:4.5", Show(Read(item)));
    }

    [Theory]
    [InlineData("0", "1", "0-30:10 30-90:20")]
    [InlineData("1", "0", "0-60:10 60-90:20")]
    [InlineData("5", "null", "0-30:10 30-90:20")]
    [InlineData("2", "2", "0-60:10 60-90:20")]
    [InlineData("null", "null", "0-60:10 60-90:20")]
    public void The_lowest_priority_wins_none_is_last_and_a_tie_goes_to_the_tighter(
        string loose,
        string tight,
        string expected
    ) =>
        Assert.Equal(
            expected,
            Limit(
                Event("loose", 30, "PT1H", [20]).With("priority", loose),
                Event("tight", 0, "PT1H", [10]).With("priority", tight)
            )
        );

    [Fact]
    public void A_reservation_adds_to_the_subscription_and_a_limit_replaces_both() =>
        Assert.Equal(
            "0-30:100 30-60:140 60-90:70 90-:100",
            Limit(
                Event("subscribed", 0, "P9999Y", [100], "IMPORT_CAPACITY_SUBSCRIPTION"),
                Event("reserved", 30, "PT1H", [40], "IMPORT_CAPACITY_RESERVATION"),
                Event("limit", 60, "PT30M", [70])
            )
        );

    [Fact]
    public void In_an_outage_the_fallback_is_no_more_than_the_subscription() =>
        Assert.Equal(
            "0-30:2 30-:5",
            Show(
                CapacityLimits.Resolve(
                    [Read(Event("e", 0, "PT30M", [2], "CAPACITY_SUBSCRIPTION"))],
                    new(5, Noon, TimeSpan.Zero),
                    Noon,
                    Noon
                )
            )
        );

    [Theory]
    [InlineData("AMPS", 16, "PT1H", "0-60:5", "is not in KW")]
    [InlineData("KVA", 16, "PT1H", "0-60:5", "is not in KW")]
    [InlineData("KW", 1e30, "PT1H", "0-60:5", "out of range")]
    [InlineData("KW", 16, "-PT1H", "0-:5", "a duration is not")]
    [InlineData("KW", 16, "one hour", "0-:5", "a duration is not")]
    public void A_limit_that_cannot_be_used_becomes_the_fallback(
        string units,
        double value,
        string duration,
        string expected,
        string reason
    )
    {
        var item = Event("e", 0, duration, [value], units: units);

        Assert.Equal(expected, Limit(item));
        Assert.Contains(reason, Assert.Single(Read(item).Ignored));
    }

    [Fact]
    public void Prices_are_per_megawatt_hour_and_keep_their_sign()
    {
        var prices = EventPrices.Resolve(
            [Read(Event("e", 0, "PT1H", [0.17, 0, -0.4], "PRICE", "KWH"))],
            "north",
            Noon,
            Noon.AddDays(1),
            Noon
        );

        Assert.Equal([170, 0, -400], Assert.Single(prices).Periods.Select(period => period.PricePerMwh));
    }

    [Fact]
    public void Odd_values_in_an_event_never_throw_and_never_make_a_message_that_ingest_refuses()
    {
        string[] odd =
        [
            "null",
            "0",
            "-1",
            "1e308",
            "true",
            "[]",
            "{}",
            "\"\"",
            "\"PT0S\"",
            "\"PT0.0001S\"",
            "\"PT10M\"",
            "\"P9999Y\"",
            "\"P199Y\"",
            "\"P99999999999999999999D\"",
            "\"0001-01-01\"",
            "\"0002-01-01T00:00:00Z\"",
            "\"9999-12-31T23:59:59Z\"",
            "\"8999-12-31T23:59:59Z\"",
            "\"PRICE\"",
            "\"EXPORT_CAPACITY_LIMIT\"",
        ];
        var (random, periods) = (new Random(11), 0);
        var sound = Event("e", -30, "PT6H", [10, 8]).With("duration", "\"P1D\"").With("priority", "1");
        sound["intervals"][1].AsObject().With("intervalPeriod", HourAtOne);
        for (var round = 0; round < 2000; round++)
        {
            GridEvent[] events =
            [
                Read(FuzzTests.Spoil(sound, random, odd), round % 2 == 0),
                Read(FuzzTests.Spoil(sound, random, odd)),
            ];
            var limit = CapacityLimits.Resolve(
                events,
                new(5, round % 3 == 0 ? Noon : null, TimeSpan.FromMinutes(4)),
                Noon.AddHours(-12),
                Noon
            );
            InboundMessage[] messages =
            [
                new FeederLimitUpdated
                {
                    OccurredAt = Noon,
                    FeederId = "f",
                    Periods = limit,
                },
                .. EventPrices.Resolve(events, "z", Noon, Noon.AddDays(1), Noon),
            ];

            Assert.All(messages, message => Assert.Empty(MessageRules.Check(message, Noon)));
            periods += limit.Count;
        }

        Assert.True(periods > 4000, $"Only {periods} periods were made, so little was tried.");
    }

    private static string Limit(params JsonObject[] events) =>
        Show(CapacityLimits.Resolve([.. events.Select(item => Read(item))], new(5, null, TimeSpan.Zero), Noon, Noon));
}
