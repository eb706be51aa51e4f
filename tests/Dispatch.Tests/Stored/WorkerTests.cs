using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Aggregator.Aggregation.Plans;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Host.Service;
using Aggregator.Storage;
using Aggregator.TestSupport;
using Microsoft.AspNetCore.Builder;
using static Aggregator.Dispatch.Tests.Samples;

namespace Aggregator.Dispatch.Tests.Stored;

/// <summary>The workers as the service runs them, in this process.</summary>
public sealed class WorkerTests : PostgresTest
{
    [Fact]
    public async Task A_feeder_moves_to_a_tree_that_another_service_holds_and_that_one_takes_all_when_the_first_stops()
    {
        await using var first = await StartAsync();
        await using var second = await StartAsync();
        using HttpClient http = new() { BaseAddress = new(second.Urls.First()) };
        await http.SendAsync(
            Feeder("north", 10),
            Feeder("south", 4),
            Feeder("west", 6),
            Feeder("street", 100, "north"),
            Car("a", "street")
        );
        await Database.UntilChargingAsync("a", 10);

        // Nobody holds more than two of the three trees, so at least one of these moves is between the services.
        await Wait.UntilAsync(async () =>
            (await AllAsync<LeaseRow>())
                .Where(lease => lease is { Role: "dispatch", Name: not "" })
                .CountBy(lease => lease.Token)
                .Select(share => share.Value)
                .Order()
                .SequenceEqual([1, 2])
        );
        foreach (var (root, kw) in new[] { ("south", 4), ("west", 6) })
        {
            await http.SendAsync(Feeder("street", 100, root));
            await Database.UntilChargingAsync("a", kw);
        }

        await first.StopAsync(Cancel);
        await http.SendAsync(Car("b", "north"), Car("c", "south"), Limit("west", 2));
        await Task.WhenAll(
            Database.UntilChargingAsync("a", 2),
            Database.UntilChargingAsync("b", 10),
            Database.UntilChargingAsync("c", 4)
        );
        await second.StopAsync(Cancel);
    }

    [Fact]
    public async Task A_setpoint_can_be_followed_to_its_plan_limit_and_trace_and_shows_in_the_metrics()
    {
        ConcurrentBag<Activity> spans = [];
        using ActivityListener listener = new()
        {
            ShouldListenTo = source => source.Name is PlanTelemetry.Name or DispatchTelemetry.Name,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Add,
        };
        ActivitySource.AddActivityListener(listener);
        await using var service = await StartAsync();
        using HttpClient http = new() { BaseAddress = new(service.Urls.First()) };
        await http.SendAsync(
            Feeder("traced", 10),
            Limit("traced", 3),
            Car("a", "traced") with
            {
                ConfirmsSetpoints = true,
            }
        );
        await Database.UntilChargingAsync("a", 3);

        var setpoint = (await AllAsync<SetpointRow>()).MaxBy(row => row.Revision);
        var plan = Assert.Single(await AllAsync<PlanRow>(), plan => plan.Id == setpoint.PlanId);
        Assert.Equal(
            ("traced", "cut", Power.FromKilowatts(3)),
            (setpoint.LimitFeederId, setpoint.LimitId, setpoint.Headroom)
        );
        Assert.Contains(spans, span => span.Id == plan.TraceParent && Equals(span.GetTagItem("root_id"), "traced"));
        await Wait.UntilAsync(() =>
            spans.Any(span => span.GetTagItem("plan_ids") is long[] ids && ids.Contains(plan.Id))
        );
        await Wait.UntilAsync(async () =>
            await AllAsync<FeederLoadRow>() is [{ Sessions: 1, LeastResidual.Milliwatts: 0 }]
        );

        string[] samples =
        [
            @"setpoints_unconfirmed\S* 1\b",
            @"shortfall_kwh\S* 31\b",
            @"headroom_least_free_kw\S* 0\b",
            @"event_to_setpoint_delay_seconds_count\S* [1-9]",
            @"plan_duration_seconds_count\S* [1-9]",
        ];
        foreach (var sample in samples)
        {
            await Wait.UntilAsync(
                async () => Regex.IsMatch(await http.GetStringAsync("/metrics", Cancel), $"aggregator_{sample}"),
                sample
            );
        }

        await service.StopAsync(Cancel);
    }

    [Fact]
    public async Task A_standing_alert_is_not_raised_again_after_a_restart_and_pruning_keeps_the_latest_setpoint_with_its_plan()
    {
        foreach (var kw in new[] { 5, 3 })
        {
            await using var service = await StartAsync();
            using HttpClient http = new() { BaseAddress = new(service.Urls.First()) };
            await http.SendAsync(
                kw == 5
                    ? [Feeder("north", 5), Car("a", "north"), Car("lost", "nowhere")]
                    : [Limit("north", 3), Car("too", "nowhere")]
            );
            await Database.UntilChargingAsync("a", kw);
            await Wait.UntilAsync(async () =>
                (await AllAsync<AlertRecord>()).Exists(alert => alert.SessionId == (kw == 5 ? "lost" : "too"))
            );
            await service.StopAsync(Cancel);
        }

        await using var db = Database.Open();
        await new SetpointPruner().PruneAsync(db, Now.AddDays(1), Cancel);

        Assert.Single(await AllAsync<AlertRecord>(), alert => alert is { SessionId: "lost", Kind: "unknown-feeder" });
        var kept = Assert.Single(await AllAsync<SetpointRow>(), row => row.SessionId == "a");
        Assert.Equal(Power.FromKilowatts(3), kept.Headroom);
        Assert.Equal(kept.PlanId, Assert.Single(await AllAsync<PlanRow>(), plan => plan.RootId == "north").Id);
    }

    [Theory]
    [InlineData("Workers:LeaseSeconds", "0")]
    [InlineData("Dispatch:ResendAfterSeconds", "NaN")]
    public async Task A_wait_out_of_range_is_refused_by_name(string setting, string value)
    {
        var refusal = await Assert.ThrowsAsync<UsageException>(() => StartAsync(new(setting, value)));

        Assert.Contains(setting, refusal.Message, StringComparison.Ordinal);
    }

    private async Task<WebApplication> StartAsync(KeyValuePair<string, string?>? setting = null)
    {
        Dictionary<string, string?> settings = new(setting is { } extra ? [extra] : [])
        {
            ["Urls"] = "http://127.0.0.1:0",
            ["Database"] = Connection,
            ["Reserve"] = "0",
            ["Logging:LogLevel:Default"] = "Error",
            ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Error",
        };
        var service = await AggregatorService.BuildAsync(settings, onlyGiven: true, cancellation: Cancel);
        await service.StartAsync(Cancel);
        return service;
    }
}
