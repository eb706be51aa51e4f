using Aggregator.Aggregation;
using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Gateways.Tests;

public sealed class ManyNightsTests
{
    private static readonly DateTimeOffset FirstEvening = new(2026, 1, 12, 18, 0, 0, TimeSpan.FromHours(1));
    private static readonly TimeSpan Night = TimeSpan.FromHours(13);

    [Fact]
    public async Task After_a_week_of_top_ups_a_car_that_needs_60_kWh_gets_them()
    {
        var clock = new SetClock(FirstEvening);
        await using var site = new Site { Clock = clock };
        site.Settings["Market:BuildBids"] = "false";
        await site.InitializeAsync();
        await site.SubmitAsync(
            new FeederRegistered
            {
                OccurredAt = FirstEvening,
                FeederId = "garage",
                MaxKw = 40,
            },
            new ChargerRegistered
            {
                OccurredAt = FirstEvening,
                ChargerId = "cp",
                FeederId = "garage",
                MaxPowerKw = 11,
                Phases = 3,
            }
        );
        await using var socket = await new TestCharger("cp").ConnectAsync(site.Url);
        await socket.BootAsync();
        var charger = new HomeCharger(site, clock, socket);
        double[] needsKwh = [5, 5, 5, 5, 5, 5, 5, 60];

        List<double> drawnKwh = [];
        foreach (var needKwh in needsKwh)
        {
            await site.SubmitAsync(PricesFrom(clock.GetUtcNow()));
            drawnKwh.Add(Math.Round(await charger.StayAsync(Night, needKwh), 2));
            clock.Advance(TimeSpan.FromDays(1) - Night);
        }

        Assert.Equal(needsKwh, drawnKwh);

        // The top-ups were taken for true needs, so the last car was charged against all that the service had learned.
        var plans = (await site.AllAsync<SessionPlanRow>()).ToDictionary(plan => plan.SessionId);
        var week = (await site.SessionsAsync("cp"))
            .OrderBy(session => session.Arrival)
            .SkipLast(1)
            .Select(session => Histories.Past(session, plans[session.SessionId]).Value);
        Assert.All(week, past =>
            Assert.Equal(("04A2B3C4", 5, false), (past.DriverId, past.Energy.KilowattHours, past.IsLowerBound))
        );
    }

    /// <summary>From 18:00. They fall until the early morning, so it pays to put charging off.</summary>
    private static PricesPublished PricesFrom(DateTimeOffset evening)
    {
        double[] prices =
        [
            200,
            190,
            160,
            130,
            110,
            90,
            70,
            60,
            50,
            40,
            30,
            40,
            90,
            160,
            180,
            150,
            130,
            120,
            110,
            110,
            120,
            140,
            170,
            190,
        ];
        var hours = prices.Select(
            (price, hour) =>
                new MarketPricePeriod
                {
                    Start = evening.AddHours(hour),
                    End = evening.AddHours(hour + 1),
                    PricePerMwh = price,
                }
        );
        return new() { OccurredAt = evening, Periods = [.. hours] };
    }
}
