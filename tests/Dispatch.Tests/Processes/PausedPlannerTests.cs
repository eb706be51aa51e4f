using Aggregator.Domain;
using Aggregator.Storage;
using Aggregator.TestSupport;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using static Aggregator.Dispatch.Tests.Samples;

namespace Aggregator.Dispatch.Tests.Processes;

public sealed class PausedPlannerTests : PostgresTest
{
    [Fact]
    public async Task A_planner_paused_in_the_middle_of_a_write_is_replaced_and_writes_nothing_of_it_when_it_wakes()
    {
        var broker = await RabbitMqServer.SharedVirtualHostAsync();
        string[] options = ["--database", Connection, "--broker", broker, "--reserve", "0", "Workers:LeaseSeconds=5"];
        await using var paused = await ServiceProcess.StartAsync([.. options, "--roles", "aggregation,api"]);
        await paused.Http.SendAsync(Feeder("north", 10));
        await Wait.UntilAsync(async () => await HolderAsync() is not null);

        // The test holds the feed's lock, so that the planner is caught with a plan in hand, behind its fence.
        await using (var blocker = new NpgsqlConnection(Connection))
        {
            await blocker.OpenAsync(Cancel);
            await using var block = new NpgsqlCommand(
                $"BEGIN; SELECT 1 FROM feeds WHERE name = '{Feeds.Plans}' FOR UPDATE",
                blocker
            );
            await block.ExecuteNonQueryAsync(Cancel);
            await paused.Http.SendAsync(Car("a", "north"));
            await Wait.UntilAsync(() => IsBlockingAsync(blocker.ProcessID));
            await paused.Process.SignalAsync("STOP");
        }

        var oldToken = await HolderAsync();
        await using var other = await ServiceProcess.StartAsync(options);
        await other.Http.SendAsync(Limit("north", 3));
        await Database.UntilChargingAsync("a", 3);
        var newToken = await HolderAsync();

        await paused.Process.SignalAsync("CONT");
        await Wait.UntilAsync(async () =>
            (await AllAsync<LeaseHolderRow>()).Exists(holder =>
                holder.Role == "aggregation"
                && holder.Token > newToken
                && holder.Process.EndsWith($":{paused.Process.ProcessId}", StringComparison.Ordinal)
            )
        );

        Assert.DoesNotContain(await AllAsync<PlanRow>(), plan => plan.LeaseToken <= oldToken);
        Assert.Equal(
            3,
            Assert.Single(await AllAsync<SessionPlanRow>()).Schedule.At(Now.AddHours(1)).Kilowatts,
            precision: 2
        );
    }

    private async Task<long?> HolderAsync() =>
        (await AllAsync<LeaseRow>()).Find(lease => lease is { Role: "aggregation", Name: "north" })?.Token;

    private async Task<bool> IsBlockingAsync(int backend)
    {
        await using var db = Database.Open();
        return await db
            .Database.SqlQuery<int>(
                $"""SELECT pid AS "Value" FROM pg_stat_activity WHERE {backend} = ANY(pg_blocking_pids(pid))"""
            )
            .AnyAsync(Cancel);
    }
}
