using System.Net.WebSockets;

namespace Aggregator.Gateways.Tests;

/// <summary>A planning service and two gateways that share nothing but PostgreSQL.</summary>
public sealed class SeveralProcessesTests
{
    [Fact]
    public async Task A_charger_may_move_between_gateways_and_loses_nothing_to_a_database_outage()
    {
        await using var postgres = await PostgresServer.CreateAsync();
        var database = await postgres.NewDatabaseAsync();
        await using var core = await Site.StartAsync(("Database", database), ("Roles", "ingest,aggregation,dispatch"));
        await using var left = await Site.StartAsync(("Database", database), ("Roles", "ocpp"));
        await using var right = await Site.StartAsync(
            ("Database", database),
            ("Roles", "ocpp"),
            ("Ocpp:BootWait", "00:00:00.1")
        );
        await core.RegisterAsync("roaming");

        await using var first = await new TestCharger("roaming").ConnectAsync(left.Url);
        await first.BootAsync();
        var transactionId = await first.StartAsync();
        await core.HurryAsync("roaming");
        await UntilLimitAsync(first, 15.9m);

        // The first socket stays open, as it does when a mobile link drops.
        await using var second = await new TestCharger("roaming").ConnectAsync(right.Url);
        await UntilLimitAsync(second, 15.9m);
        await core.SubmitAsync(
            new Contracts.FeederRegistered
            {
                OccurredAt = DateTimeOffset.UtcNow,
                FeederId = "roaming",
                MaxKw = 6.9,
            }
        );
        await UntilLimitAsync(second, 10);
        await first.Closed.WaitAsync(Wait.Patience, TestContext.Current.CancellationToken);
        Assert.DoesNotContain(first.Profiles("TxProfile"), profile => SteeringTests.FirstLimit(profile) == 10);

        // A stop that cannot be stored gets no answer, so the charger keeps it.
        var stop = new
        {
            transactionId,
            meterStop = 1500,
            timestamp = DateTime.UtcNow,
        };
        await postgres.Host.StopAsync();
        await Assert.ThrowsAsync<WebSocketException>(() => second.CallAsync("StopTransaction", stop));
        await postgres.Host.StartAsync();
        await Wait.UntilAsync(async () =>
            await Record.ExceptionAsync(async () =>
            {
                await using var third = await new TestCharger("roaming").ConnectAsync(left.Url);
                await third.CallAsync("StopTransaction", stop);
            })
                is null
        );

        var session = Assert.Single(await left.SessionsAsync("roaming"));
        Assert.Equal((true, 1.5), (session.EndedAt is not null, session.Delivered?.KilowattHours));
    }

    private static Task UntilLimitAsync(TestCharger charger, decimal amps) =>
        Wait.UntilAsync(() =>
            charger.Profiles("TxProfile") is [.., var last] && SteeringTests.FirstLimit(last) == amps
        );
}
