using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Host.Commands;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Gateways.Tests;

/// <summary>Faults, restores and revoked keys, with the whole service.</summary>
public sealed class RecoveryTests
{
    [Fact]
    public async Task After_a_restore_cars_charge_on_whatever_the_backup_knows_of_them()
    {
        await using var restored = new Site();
        Dictionary<string, int> transactionIds = [];
        await using (var original = await Site.StartAsync())
        {
            foreach (var id in new[] { "kept", "ended", "replaced" })
            {
                await original.RegisterAsync(id);
                await using var charger = await new TestCharger(id).ConnectAsync(original.Url);
                await charger.BootAsync();
                transactionIds[id] = await charger.StartAsync();
            }

            await original.RegisterAsync("later");
            await using var db = original.Services.GetRequiredService<Database>().Open();
            var backup = Path.Combine(restored.Data, "aggregator.db");
            await db.Database.ExecuteSqlAsync($"VACUUM INTO {backup}", TestContext.Current.CancellationToken);
        }

        // One charger has had another car since the backup, and at another the operator ends the session.
        transactionIds["replaced"] = 4711;
        await restored.InitializeAsync();
        var ended = Assert.Single(await restored.SessionsAsync("ended"));
        await restored.SubmitAsync(new SessionEnded { OccurredAt = ended.Arrival.Value, SessionId = ended.SessionId });

        foreach (var (id, transactionId) in transactionIds)
        {
            await using var charger = await new TestCharger(id).ConnectAsync(restored.Url);
            await charger.CallAsync(
                "MeterValues",
                new
                {
                    connectorId = 1,
                    transactionId,
                    meterValue = Reading(),
                }
            );
            await Wait.UntilAsync(() => IsCharging(charger, $"{transactionId}"));
            Assert.Single(await restored.SessionsAsync(id), session => session.EndedAt is null);
        }

        await using var later = await new TestCharger("later", "ocpp2.0.1").ConnectAsync(restored.Url);
        await later.CallAsync(
            "TransactionEvent",
            new
            {
                eventType = "Updated",
                seqNo = 7,
                timestamp = DateTime.UtcNow,
                transactionInfo = new { transactionId = "T" },
                meterValue = Reading(),
            }
        );
        await Wait.UntilAsync(() => IsCharging(later, "T"));

        static object Reading() =>
            new[] { new { timestamp = DateTime.UtcNow, sampledValue = new[] { new { value = 1 } } } };
    }

    [Fact]
    public async Task A_fault_is_raised_and_logged_and_a_transaction_that_never_stops_is_closed()
    {
        var clock = new SetClock(DateTimeOffset.UtcNow);
        await using var site = new Site { Clock = clock };
        await site.InitializeAsync();
        await site.RegisterAsync("cp");
        await using var charger = await new TestCharger("cp").ConnectAsync(site.Url);
        await charger.StartAsync();

        await StatusAsync("Faulted", "GroundFailure");
        Assert.Contains("GroundFailure", Assert.Single(await site.AlertsAsync(ConnectorStatuses.FaultedAlert)).Detail);
        await Wait.UntilAsync(() => site.Log.Any(line => line.Contains("GroundFailure")));

        await StatusAsync("Finishing", "NoError");
        clock.Advance(TimeSpan.FromMinutes(3));

        // The clock's timers are real, so it takes news to wake the connection.
        await charger.CallAsync("StatusNotification", new { connectorId = 2, status = "Available" });
        await Wait.UntilAsync(async () => (await site.SessionsAsync("cp"))[0].EndedAt is not null);

        Task StatusAsync(string status, string errorCode) =>
            charger.CallAsync(
                "StatusNotification",
                new
                {
                    connectorId = 1,
                    status,
                    errorCode,
                }
            );
    }

    [Fact]
    public async Task A_key_books_no_more_than_its_charger_can_draw_and_revoking_it_frees_that()
    {
        await using var site = await Site.StartAsync();
        await site.RegisterAsync("mine");
        await site.SubmitAsync(
            new FeederRegistered
            {
                OccurredAt = DateTimeOffset.UtcNow,
                FeederId = "mine",
                MaxKw = 44,
            }
        );
        var inbox = site.Services.GetRequiredService<IInbox>();
        string[] keys = [await CreateKeyAsync("mine"), await CreateKeyAsync("mine"), await CreateKeyAsync("unknown")];

        Assert.NotEmpty(await SendAsync("mine", Start("mine", 0), Start("mine", 1)));
        Assert.NotEmpty(await SendAsync("unknown", Start("unknown", 0) with { InitialKw = 5000 }));
        for (var index = 0; index < 20; index++)
        {
            Assert.Equal(index < 1, await SendAsync("mine", Start("mine", index)) is []);
            Assert.Equal(index < 2, await SendAsync("unknown", Start("unknown", index)) is []);
        }

        await site.SubmitAsync(Start("honest", 0) with { MaxPowerKw = 44, InitialKw = 0, ConfirmsSetpoints = false });
        await Wait.UntilAsync(async () => await HonestKwAsync() == 11);

        await KeysAsync("revoke", keys[0]);
        Assert.Null(Assert.Single(await site.SessionsAsync("mine")).EndedAt);
        await KeysAsync("revoke", keys[1]);
        await KeysAsync("revoke", keys[2]);
        await Wait.UntilAsync(async () => await HonestKwAsync() == 44);

        static SessionStarted Start(string chargerId, int index) =>
            new()
            {
                OccurredAt = DateTimeOffset.UtcNow,
                SessionId = $"{chargerId}-{index}",
                ChargerId = chargerId,
                FeederId = "mine",
                MaxPowerKw = 11,
                InitialKw = 11,
                ConfirmsSetpoints = true,
                Departure = DateTimeOffset.UtcNow.AddHours(1),
                MinEnergyKwh = 100,
            };

        Task<IReadOnlyList<FieldError>> SendAsync(string chargerId, params InboundMessage[] messages) =>
            inbox.SubmitAsync(messages, chargerId, CancellationToken.None);

        async Task<double?> HonestKwAsync()
        {
            var delivery = (await site.AllAsync<DeliveryRow>()).Find(row => row.ChargerId == "honest");
            return delivery is null ? null : Math.Round(delivery.Latest.At(DateTimeOffset.UtcNow).Kilowatts);
        }

        Task<string> CreateKeyAsync(string chargerId) =>
            KeysAsync("create", "--role", "charger", "--charger", chargerId);

        async Task<string> KeysAsync(params string[] arguments)
        {
            using var output = new StringWriter();
            string[] command = ["keys", .. arguments, "--data", site.Data];
            Assert.Equal(0, await AggregatorCommand.RunAsync(command, output, TextWriter.Null));
            return output.ToString().Trim();
        }
    }

    private static bool IsCharging(TestCharger charger, string transactionId)
    {
        if (charger.Profiles("TxProfile") is not [.., var last] || last["transactionId"].ToString() != transactionId)
        {
            return false;
        }

        var schedule = last["chargingSchedule"] is JsonArray several ? several[0] : last["chargingSchedule"];
        return (double)schedule["chargingSchedulePeriod"][0]["limit"] >= 6;
    }
}
