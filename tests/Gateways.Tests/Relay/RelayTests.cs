using System.Text;
using Aggregator.Storage;
using Microsoft.Extensions.DependencyInjection;
using static Aggregator.Gateways.Tests.BackOfficeAccount;

namespace Aggregator.Gateways.Tests;

/// <summary>A charger and a back office that misbehaves, on real sockets either side of the whole service.</summary>
public sealed class RelayTests(RelaySite relay) : IClassFixture<RelaySite>
{
    [Fact]
    public async Task Messages_kept_in_an_outage_survive_a_restart_and_arrive_in_order_under_the_back_offices_id()
    {
        await using var postgres = await PostgresServer.CreateAsync();
        (string, string)[] settings =
        [
            .. relay.Settings,
            ("Database", await postgres.NewDatabaseAsync()),
            ("Roles", "ingest,ocpp"),
        ];
        var account = relay.BackOffice["restarted"];
        account.RefusesWith = 503;
        int ourId;
        await using (var before = await Site.StartAsync(settings))
        {
            await RelaySite.RegisterAsync(before, "restarted", "billing");
            await using var early = await new TestCharger("restarted").ConnectAsync(before.Url);
            await early.BootAsync();
            var start = new
            {
                connectorId = 1,
                idTag = "TAG",
                meterStart = 0,
                timestamp = DateTime.UtcNow,
            };
            await early.CallAsync("StartTransaction", start);
            ourId = (int)(await early.CallAsync("StartTransaction", start))["transactionId"];
            await MeterAsync(early, ourId);
            Assert.Contains("status 503", Assert.Single(await before.AlertsAsync("back-office-unreachable")).Detail);
        }

        account.RefusesWith = null;
        await using var after = await Site.StartAsync(settings);
        await using var charger = await new TestCharger("restarted").ConnectAsync(after.Url);
        await StopAsync(charger, ourId);

        await Wait.UntilAsync(async () => await after.AllAsync<KeptCallRow>() is []);
        Assert.Equal(["BootNotification", "StartTransaction", "MeterValues", "StopTransaction"], account.Actions);
        Assert.All(account.Calls.Skip(2), call => Assert.Equal(TransactionId, (int)call.Payload["transactionId"]));
        Assert.NotNull(Assert.Single(await after.SessionsAsync("restarted")).EndedAt);

        var pruner = new RelayPruner();
        await using var db = after.Services.GetRequiredService<Database>().Open();
        await pruner.PruneAsync(db, DateTimeOffset.UtcNow.AddHours(-1), TestContext.Current.CancellationToken);
        Assert.Single(await after.AllAsync<ProvisionalIdRow>());
        await pruner.PruneAsync(db, DateTimeOffset.UtcNow.AddHours(1), TestContext.Current.CancellationToken);
        Assert.Empty(await after.AllAsync<ProvisionalIdRow>());
    }

    [Fact]
    public async Task A_slow_answer_to_a_start_is_still_used_and_its_refusal_stops_the_car()
    {
        var account = relay.BackOffice["late"];
        var release = new TaskCompletionSource<string>();
        account.Mishap = _ => release.Task;
        account.Verdict = "Blocked";
        await using var charger = await relay.ConnectAsync(new("late"), "slow");
        await Wait.UntilAsync(() => account.IsConnected);
        var ourId = await charger.StartAsync();
        await relay.Site.HurryAsync("late");
        await UntilLimitAsync(charger, 15.9m);

        release.SetResult(null);

        await UntilLimitAsync(charger, 0);
        Assert.Contains("refused the tag", await relay.AlertAsync("back-office-refused", "late"));
        await Wait.UntilAsync(async () =>
            !(await relay.Site.AllAsync<KeptCallRow>()).Exists(call => call.ChargerId == "late")
        );
        Assert.Equal(["StartTransaction"], account.Actions);
        await account.CallAsync("RemoteStopTransaction", new { transactionId = TransactionId });
        var stop = Assert.Single(charger.Frames, frame => $"{frame[2]}" == "RemoteStopTransaction");
        Assert.NotEqual(TransactionId, ourId);
        Assert.Equal(ourId, (int)stop[3]["transactionId"]);
    }

    [Fact]
    public async Task A_message_whose_answer_is_lost_with_the_socket_is_sent_again()
    {
        var account = relay.BackOffice["dropped"];
        await using var charger = await relay.ConnectAsync(new("dropped"));
        var id = await charger.StartAsync();
        account.Mishap = _ =>
        {
            account.Mishap = _ => Task.FromResult<string>(null);
            account.HangUp();
            return Task.FromResult<string>(null);
        };

        await StopAsync(charger, id);

        await Wait.UntilAsync(() => account.Actions is ["StartTransaction", "StopTransaction", "StopTransaction"]);
    }

    [Fact]
    public async Task A_cut_reaches_the_car_while_one_of_its_calls_waits_for_the_back_office()
    {
        var release = new TaskCompletionSource<string>();
        await using var charger = await relay.ConnectAsync(new("waiting"));
        await charger.StartAsync();
        relay.BackOffice["waiting"].Mishap = _ => release.Task;
        var question = charger.CallAsync("DataTransfer", new { vendorId = "V" });

        await relay.Site.HurryAsync("waiting");
        await UntilLimitAsync(charger, 15.9m);
        await relay.Site.SubmitAsync(
            new Contracts.FeederRegistered
            {
                OccurredAt = DateTimeOffset.UtcNow,
                FeederId = "waiting",
                MaxKw = 6.9,
            }
        );
        await UntilLimitAsync(charger, 10);

        Assert.False(question.IsCompleted);
        release.SetResult("NotSupported");
        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => question);
        Assert.Contains("\"NotSupported\",\"No good.\"", error.Message);
    }

    [Fact]
    public async Task A_refused_start_is_set_aside_with_its_stop_and_both_are_offered_again()
    {
        var account = relay.BackOffice["poison"];
        account.RefusesWith = 503;
        account.Mishap = action => Task.FromResult(action == "StartTransaction" ? "FormationViolation" : null);
        await using var charger = await relay.ConnectAsync(new("poison"));
        await StopAsync(charger, await charger.StartAsync());
        await charger.CallAsync("FirmwareStatusNotification", new { status = "Idle" });

        account.RefusesWith = null;
        Assert.Contains(
            "StartTransaction (FormationViolation)",
            await relay.AlertAsync("back-office-refused", "poison")
        );
        await Wait.UntilAsync(async () =>
            (await relay.Site.AllAsync<KeptCallRow>()).Count(call => call.ChargerId == "poison") == 2
        );
        Assert.Equal(["StartTransaction", "FirmwareStatusNotification"], account.Actions);

        account.Mishap = _ => Task.FromResult<string>(null);
        account.HangUp();
        await Wait.UntilAsync(() => account.Actions is [_, _, "StartTransaction", "StopTransaction"]);
    }

    [Theory]
    [InlineData("ocpp1.6", "Accepted", 1)]
    [InlineData("ocpp1.6", "Blocked", 0)]
    [InlineData("ocpp2.0.1", "Accepted", 1)]
    [InlineData("ocpp2.0.1", "Blocked", 0)]
    public async Task The_back_offices_verdict_decides_whether_there_is_a_session(
        string version,
        string verdict,
        int sessions
    )
    {
        var id = $"{version}-{verdict}";
        relay.BackOffice[id].Verdict = verdict;
        await using var charger = await relay.ConnectAsync(new(id, version));
        if (version == "ocpp1.6")
        {
            Assert.Equal(TransactionId, await charger.StartAsync());
        }
        else
        {
            await charger.CallAsync(
                "TransactionEvent",
                Event("Started", 0, new { idToken = "TAG", type = "ISO14443" })
            );
            relay.BackOffice[id].Verdict = null;
            await charger.CallAsync("TransactionEvent", Event("Updated", 1, null));
        }

        Assert.Equal(sessions, (await relay.Site.SessionsAsync(id)).Count);

        static object Event(string eventType, int seqNo, object idToken) =>
            new
            {
                eventType,
                seqNo,
                idToken,
                timestamp = DateTime.UtcNow,
                transactionInfo = new { transactionId = "T" },
                evse = new { id = 1 },
            };
    }

    [Fact]
    public async Task An_unknown_back_office_raises_an_alert_and_no_tag_is_accepted_in_its_place()
    {
        await using var charger = await relay.ConnectAsync(new("misspelt"), "biling");

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() =>
            charger.CallAsync("Authorize", new { idTag = "NOT-ASKED" })
        );

        Assert.Contains("InternalError", error.Message);
        Assert.Contains(
            "biling is not under Ocpp:Upstreams",
            await relay.AlertAsync("back-office-unknown", "misspelt")
        );
    }

    [Theory]
    [InlineData("plain", "billing", "the-chargers-own")]
    [InlineData("common", "locked", RelaySite.SharedPassword)]
    [InlineData("special", "locked", "for-one-charger")]
    public async Task A_password_goes_to_the_back_office_and_into_no_log_or_alert(
        string id,
        string upstream,
        string password
    )
    {
        relay.BackOffice[id].RefusesWith = 401;
        await using var charger = await relay.ConnectAsync(new(id) { Password = [.. "the-chargers-own"u8] }, upstream);

        var detail = await relay.AlertAsync("back-office-unreachable", id);

        var credentials = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{id}:{password}"));
        Assert.Equal($"Basic {credentials}", relay.BackOffice[id].Authorization);
        Assert.Contains("status 401", detail);
        Assert.DoesNotContain(relay.Site.Log.Append(detail), line =>
            line.Contains(password) || line.Contains(credentials)
        );
    }

    [Fact]
    public async Task A_back_office_cannot_lock_a_charger_out_by_changing_its_password()
    {
        await using var old = await relay.ConnectAsync(new("rekeyed16"));
        await using var young = await relay.ConnectAsync(new("rekeyed201", "ocpp2.0.1"));
        var change = new
        {
            component = new { name = "SecurityCtrlr" },
            variable = new { name = "BasicAuthPassword" },
            attributeValue = "s3cret",
        };

        var first = await relay
            .BackOffice[old.Id]
            .CallAsync("ChangeConfiguration", new { key = "AuthorizationKey", value = "s3cret" });
        var second = await relay
            .BackOffice[young.Id]
            .CallAsync("SetVariables", new { setVariableData = new[] { change } });

        Assert.Equal("Rejected", (string)first["status"]);
        Assert.Equal("Rejected", (string)second["setVariableResult"][0]["attributeStatus"]);
        Assert.DoesNotContain(old.Frames.Concat(young.Frames), frame => frame.ToJsonString().Contains("s3cret"));
    }

    [Fact]
    public async Task Odd_text_passes_and_a_charger_that_loses_its_back_office_is_made_to_connect_again()
    {
        var account = relay.BackOffice["moved"];
        await using var charger = await relay.ConnectAsync(new("moved"));
        await charger.ExchangeAsync("1", """[2,"1","DataTransfer",{"vendorId":"é+\ud83d\ude00\\ud800\ud800",}]""");
        Assert.Equal("é+😀\\ud800?", (string)Assert.Single(account.Calls).Payload["vendorId"]);

        await RelaySite.RegisterAsync(relay.Site, "moved", upstream: null);

        await charger.Closed.WaitAsync(Wait.Patience, TestContext.Current.CancellationToken);
        await Wait.UntilAsync(() => !account.IsConnected);
    }

    private static Task UntilLimitAsync(TestCharger charger, decimal amps) =>
        Wait.UntilAsync(() =>
            charger.Profiles("TxProfile") is [.., var last] && SteeringTests.FirstLimit(last) == amps
        );

    private static async Task MeterAsync(TestCharger charger, int transactionId)
    {
        var reading = new { timestamp = DateTime.UtcNow, sampledValue = new[] { new { value = "1" } } };
        await charger.CallAsync(
            "MeterValues",
            new
            {
                connectorId = 1,
                transactionId,
                meterValue = new[] { reading },
            }
        );
    }

    private static async Task StopAsync(TestCharger charger, int transactionId) =>
        await charger.CallAsync(
            "StopTransaction",
            new
            {
                transactionId,
                meterStop = 2,
                timestamp = DateTime.UtcNow,
            }
        );
}
