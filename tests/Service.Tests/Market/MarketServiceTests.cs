using System.Net;
using System.Text.Json;
using Aggregator.Api;
using Aggregator.Domain;
using Aggregator.Market;
using static Aggregator.Market.Tests.Given;

namespace Aggregator.Service.Tests;

public sealed class MarketServiceTests : IDisposable
{
    private readonly TempFolder _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task A_bid_follows_its_inputs_once_an_interval_and_its_revisions_survive_a_restart()
    {
        await using (var service = await StartWithStreetAsync())
        {
            Assert.Equal(HttpStatusCode.NotFound, await service.StatusAsync("/v1/bids/latest"));
            await service.PlugInAsync("a", "street", 11, 10, At(600));
            var first = await service.BidAsync();
            Assert.Equal((1, "default", Noon, 96), (first.Revision, first.Zone, first.Start, first.BaselineKw.Count));
            Assert.Equal(10, first.BaselineKw.Sum() / 4, WattHour);

            // The new car is served at once, but the bid waits for the clock.
            await service.PlugInAsync("b", "street", 11, 5, At(600));
            await service.AwaitAsync<SetpointIssued>("/v1/sessions/b/setpoint");
            await service.BidAsync("?kind=day-ahead");
            service.Clock.Advance(TimeSpan.FromSeconds(9));
            await AwaitWholeBiddingRoundAsync(service);
            Assert.Equal(1, (await service.BidAsync()).Revision);

            service.Clock.Advance(TimeSpan.FromSeconds(1));
            var second = await service.BidAsync(condition: bid => bid.Revision > 1);
            Assert.Equal(15, second.BaselineKw.Sum() / 4, 0.1);
        }

        await using var restarted = await RunningService.StartAsync(At(20), new() { ["Data"] = _data.Path });
        Assert.InRange((await restarted.BidAsync(condition: bid => bid.Start == At(15))).Revision, 3, 4);
    }

    [Fact]
    public async Task The_routes_bound_check_and_export_what_the_cars_can_do()
    {
        await using var service = await StartWithStreetAsync();
        await service.PlugInAsync("a", "street", 22, 10, At(120));

        // The street allows 16 kW and the root above it 12.
        Assert.Equal(
            16,
            (await service.AwaitAsync<FlexibilityView>("/v1/feeders/street/flexibility")).Envelope.MaxKw.Max()
        );
        Assert.Equal(
            12,
            (await service.AwaitAsync<FlexibilityView>("/v1/feeders/grid%2F1/flexibility")).Envelope.MaxKw.Max()
        );
        Assert.Equal(HttpStatusCode.NotFound, await service.StatusAsync("/v1/feeders/nowhere/flexibility"));

        object[] periods =
        [
            new
            {
                start = At(30),
                end = At(60),
                powerKw = 14,
            },
        ];
        var (_, refused) = await service.CheckAsync(new { periods });
        Assert.Equal((false, 1.0), ((bool)refused["deliverable"], (double)refused["deviationKwh"]));
        Assert.Equal(
            ("too-much", 6.0),
            ((string)refused["proofs"][0]["kind"], (double)refused["proofs"][0]["boundKwh"])
        );
        Assert.True((bool)(await service.CheckAsync(new { periods, feederId = "street" })).Answer["deliverable"]);
        Assert.Equal(HttpStatusCode.NotFound, (await service.CheckAsync(new { periods, zone = "elsewhere" })).Status);

        var (status, problem) = await service.CheckAsync(
            new { periods = new[] { new { start = "2026-01-15T13:00:00", end = At(90) } } }
        );
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Equal(
            ["periods[0].start", "periods[0].powerKw"],
            problem["errors"].AsObject().Select(error => error.Key)
        );

        var bid = await service.BidAsync();
        Assert.True(
            (bool)
                (await service.CheckAsync(new { periods = Periods(bid.Start, bid.Profiles[^1].PowerKw) })).Answer[
                    "deliverable"
                ]
        );
        var csv = await service.Http.GetStringAsync(
            "/v1/bids/latest/export?format=csv",
            TestContext.Current.CancellationToken
        );
        Assert.Equal(1 + 96, csv.Count(character => character == '\n'));
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            await service.StatusAsync("/v1/bids/latest/export?format=nordpool")
        );
        foreach (
            var bad in new[]
            {
                "bids/latest?kind=weekly",
                "bids/latest/export?format=xml",
                "positions?to=2020-01-01T00:00:00Z",
            }
        )
        {
            Assert.Equal(HttpStatusCode.BadRequest, await service.StatusAsync($"/v1/{bad}"));
        }
    }

    [Fact]
    public async Task The_bid_for_tomorrow_counts_on_the_cars_that_came_on_earlier_days()
    {
        // The clocks go forward tomorrow. Every evening a car came for 18 or 22 kWh and stayed the night.
        var now = new DateTimeOffset(2026, 3, 28, 9, 7, 30, TimeSpan.Zero);
        await using var service = await RunningService.StartAsync(
            now,
            new() { ["Data"] = _data.Path, ["Reserve"] = "0" }
        );
        var days = Enumerable
            .Range(1, 21)
            .Select(back => (Id: $"past-{back}", From: now.AddHours(8).AddDays(-back), Kwh: 18 + (back % 2 * 4)))
            .ToList();
        await service.SendAsync(
            "session-ended",
            [.. days.Select(day => new { occurredAt = day.From.AddHours(13), sessionId = day.Id })]
        );
        await service.SendAsync(
            "session-started",
            [
                .. days.Select(day => new
                {
                    occurredAt = day.From,
                    sessionId = day.Id,
                    chargerId = "home",
                    feederId = "grid",
                    maxPowerKw = 11,
                    minEnergyKwh = day.Kwh,
                }),
            ]
        );
        await service.SendAsync(
            "prices-published",
            new
            {
                occurredAt = now,
                currency = "NOK",
                periods = Enumerable
                    .Range(-72, 85)
                    .Select(hour => now.Date.AddHours(9 + hour))
                    .Select(start => new
                    {
                        start = $"{start:s}Z",
                        end = $"{start.AddHours(1):s}Z",
                        pricePerMwh = start.Hour is >= 1 and < 4 ? 20 : 90,
                    }),
            }
        );
        await service.SendAsync(
            "feeder-registered",
            new
            {
                occurredAt = now,
                feederId = "grid",
                maxKw = 50,
            }
        );

        var bid = await service.BidAsync("?kind=day-ahead");

        Assert.Equal((new DateOnly(2026, 3, 29), 92, "NOK"), (bid.DeliveryDay, bid.BaselineKw.Count, bid.Currency));
        Assert.Equal(20, bid.BaselineKw.Sum() / 4, tolerance: 2.0);
        Assert.Equal(bid.BaselineKw.Sum(), bid.BaselineKw.Take(6 * 4).Sum(), WattHour);
        Assert.InRange(bid.ExpectedError.EnergyShare.Value, 0.08, 0.16);
    }

    [Fact]
    public async Task A_car_that_states_nothing_counts_with_its_likely_energy_and_with_nothing_once_it_is_full()
    {
        await using var service = await RunningService.StartAsync(Noon, new() { ["Data"] = _data.Path });
        await service.SendAsync(
            "feeder-registered",
            new
            {
                occurredAt = Noon,
                feederId = "grid",
                maxKw = 50,
            }
        );
        await service.SendAsync(
            "session-started",
            new
            {
                occurredAt = Noon,
                sessionId = "car",
                chargerId = "home",
                feederId = "grid",
                maxPowerKw = 12,
            }
        );

        // It is offered 12 kW for two days.
        var planned = await service.AwaitAsync<PositionView>("/v1/positions", view =>
            view.Slots.Any(slot => slot.PlannedKwh > 0)
        );
        Assert.InRange(planned.Slots.Sum(slot => slot.PlannedKwh), 10, 20);
        Assert.InRange((await service.BidAsync()).BaselineKw.Sum() / 4, 10, 20);

        service.Clock.Advance(TimeSpan.FromMinutes(30));
        await service.SendAsync(
            "session-updated",
            new
            {
                occurredAt = At(30),
                sessionId = "car",
                deliveredKwh = 5,
                powerKw = 0,
            }
        );
        await service.AwaitAsync<PositionView>("/v1/positions", view => view.Slots.All(slot => slot.PlannedKwh == 0));
        service.Clock.Advance(TimeSpan.FromHours(5));
        await service.SendAsync(
            "session-ended",
            new
            {
                occurredAt = At(330),
                sessionId = "car",
                deliveredKwh = 5,
            }
        );

        var delivered = await service.AwaitAsync<PositionView>("/v1/positions");
        Assert.Equal([2.5, 2.5], delivered.Slots.Select(slot => slot.DeliveredKwh).Where(kwh => kwh > 0));
    }

    [Fact]
    public async Task A_car_whose_energy_is_preferred_counts_with_all_that_is_planned_for_it()
    {
        await using var service = await RunningService.StartAsync(Noon, new() { ["Data"] = _data.Path });
        var negative = new
        {
            start = Noon,
            end = At(240),
            pricePerMwh = -50,
        };
        await service.SendAsync("prices-published", new { occurredAt = Noon, periods = new[] { negative } });
        await service.SendAsync(
            "feeder-registered",
            new
            {
                occurredAt = Noon,
                feederId = "grid",
                maxKw = 50,
            }
        );
        await service.SendAsync(
            "preferences-updated",
            new
            {
                occurredAt = Noon,
                chargerId = "home",
                minEnergyKwh = 6,
            }
        );
        await service.SendAsync(
            "session-started",
            new
            {
                occurredAt = Noon,
                sessionId = "car",
                chargerId = "home",
                feederId = "grid",
                maxPowerKw = 12,
                maxEnergyKwh = 30,
                departure = At(240),
            }
        );

        var planned = await service.AwaitAsync<PositionView>("/v1/positions", view =>
            view.Slots.Any(slot => slot.PlannedKwh > 0)
        );

        Assert.Equal(30, planned.Slots.Sum(slot => slot.PlannedKwh), tolerance: 0.05);
    }

    [Fact]
    public async Task An_award_on_the_bus_makes_the_setpoints_of_two_trees_add_up_to_it()
    {
        var (database, broker) = (PostgresServer.SharedDatabaseAsync(), RabbitMqServer.SharedVirtualHostAsync());
        await using var service = await RunningService.StartAsync(
            Noon,
            new() { ["Database"] = await database, ["Broker"] = await broker }
        );
        await using var bus = await BareAmqp.ConnectAsync(await broker);
        var (bids, setpoints) = (
            await bus.ListenAsync("bid-published", "NO1"),
            await bus.ListenAsync("setpoint-issued")
        );
        string[] trees = ["east", "west"];
        await service.SendAsync(
            "feeder-registered",
            [
                .. trees.Select(feederId => new
                {
                    occurredAt = Noon,
                    feederId,
                    maxKw = 12,
                    zone = "NO1",
                }),
            ]
        );
        await service.SendAsync(
            "session-started",
            [
                .. trees.Select(
                    (id, index) =>
                        new
                        {
                            occurredAt = Noon,
                            sessionId = id,
                            chargerId = id,
                            feederId = id,
                            maxPowerKw = 22,
                            minEnergyKwh = 6,
                            departure = At(60 + (60 * index)),
                        }
                ),
            ]
        );
        await Wait.UntilAsync(() => bids.Any(bid => (string)bid.Message["kind"] == BidKinds.Rolling));

        // Neither the cheapest plan nor an even split: the east car must be done after an hour.
        double[] award = [4, 0, 20, 10, 0, 6, 3, 5];
        await bus.PublishAsync(
            "position-awarded",
            new
            {
                occurredAt = Noon,
                zone = "NO1",
                periods = Periods(Noon, award),
            }
        );
        await Wait.UntilAsync(() =>
            SetpointsKw().Zip(award).All(slot => Math.Abs(slot.First - slot.Second) / 4 < WattHour)
        );

        // A process that plans nothing answers from a live state of its own.
        await using var api = await RunningService.StartAsync(
            At(45),
            new()
            {
                ["Database"] = await database,
                ["Broker"] = await broker,
                ["Roles"] = "api",
            }
        );
        service.Clock.Advance(TimeSpan.FromMinutes(45));
        var report = await api.AwaitAsync<PositionView>(
            "/v1/positions?zone=NO1&from=2026-01-15T11:45:00Z&to=2026-01-15T13:00:00Z"
        );
        Assert.Equal([null, 1, 0, 5, 2.5], report.Slots.Select(slot => slot.BoughtKwh));
        Assert.Equal([0, 1, 0, 5, 0], report.Slots.Select(slot => slot.DeliveredKwh));
        Assert.Equal([0, 0, 0, 0, 2.5], report.Slots.Select(slot => slot.PlannedKwh));

        await service.SendAsync(
            "session-ended",
            [
                .. trees.Select(sessionId => new
                {
                    occurredAt = At(45),
                    sessionId,
                    deliveredKwh = 2,
                }),
            ]
        );
        await service.AwaitAsync<PositionView>("/v1/positions?zone=NO1", view =>
            Math.Abs(view.Slots.Sum(slot => slot.DeliveredKwh) - 4) < 0.01
        );

        IEnumerable<double> SetpointsKw() =>
            new MarketSlots(Noon, award.Length)
                .Sum(
                    setpoints
                        .Select(setpoint => setpoint.Message.Deserialize<SetpointIssued>(WireJson.Options))
                        .GroupBy(setpoint => setpoint.SessionId)
                        .SelectMany(session => session.MaxBy(setpoint => setpoint.Revision).Periods)
                        .Select(period => new PowerPeriod(period.Start, period.End, Kw(period.PowerKw)))
                )
                .Select(MarketSlots.MeanKw);
    }

    /// <summary>
    /// A new zone's first bid waits for no interval. The round that builds it has seen every earlier change, and is
    /// over once a zone that was made after it has a bid too.
    /// </summary>
    private static async Task AwaitWholeBiddingRoundAsync(RunningService service)
    {
        foreach (var zone in new[] { "first", "second" })
        {
            await service.SendAsync(
                "feeder-registered",
                new
                {
                    occurredAt = Noon,
                    feederId = zone,
                    maxKw = 11,
                    zone,
                }
            );
            await service.PlugInAsync($"car-{zone}", zone, 11, 1, At(600));
            await service.BidAsync($"?zone={zone}");
        }
    }

    private static IEnumerable<object> Periods(DateTimeOffset start, IEnumerable<double> powerKw) =>
        Position(start, powerKw)
            .Select(period => new
            {
                period.Start,
                period.End,
                powerKw = period.Power.Kilowatts,
            });

    private async Task<RunningService> StartWithStreetAsync()
    {
        var service = await RunningService.StartAsync(Noon, new() { ["Data"] = _data.Path });
        await service.SendAsync(
            "feeder-registered",
            new
            {
                occurredAt = Noon,
                feederId = "grid/1",
                maxKw = 12,
            },
            new
            {
                occurredAt = Noon,
                feederId = "street",
                parentId = "grid/1",
                maxKw = 16,
            }
        );
        return service;
    }
}
