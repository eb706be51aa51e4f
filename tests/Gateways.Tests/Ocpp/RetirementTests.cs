using System.Net;
using System.Net.WebSockets;
using Aggregator.Contracts;

namespace Aggregator.Gateways.Tests;

public sealed class RetirementTests(Site site) : IClassFixture<Site>
{
    [Fact]
    public async Task A_charger_in_use_loses_our_profiles_and_is_refused_until_it_is_registered_again()
    {
        await site.RegisterAsync("busy");
        await using var charger = await new TestCharger("busy").ConnectAsync(site.Url);
        await charger.BootAsync();
        await charger.StartAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxProfile").Count > 0);

        await RetireAsync("busy");

        await ClosedAsync(charger);
        var sent = charger
            .Calls("SetChargingProfile")
            .Select(call => (int)call["csChargingProfiles"]["chargingProfileId"]);
        Assert.Superset(sent.ToHashSet(), ClearedIds(charger));
        Assert.NotNull(Assert.Single(await site.SessionsAsync("busy")).EndedAt);
        Assert.Equal("busy", Assert.Single(await site.AlertsAsync("charger-retired-in-use")).FeederId);
        await AssertRefusedAsync("busy");

        await site.RegisterAsync("busy");
        await using var back = await ConnectSteeredAsync("busy");
        await RetireAsync("busy");
        await ClosedAsync(back);
        Assert.NotEmpty(ClearedIds(back));
    }

    [Fact]
    public async Task One_that_was_offline_is_let_in_until_it_has_cleared_them()
    {
        await site.RegisterAsync("away");
        await (await ConnectSteeredAsync("away")).DisposeAsync();
        await Wait.UntilAsync(() =>
            site.Log.Any(line => line.Contains("away is disconnected", StringComparison.Ordinal))
        );
        await RetireAsync("away");

        await using var unwilling = await new TestCharger("away") { OnClear = _ => "error" }.ConnectAsync(site.Url);
        await unwilling.BootAsync();
        await ClosedAsync(unwilling);
        Assert.Single(await site.AlertsAsync("charger-keeps-profiles"));

        await using var willing = await new TestCharger("away") { OnClear = _ => "Accepted" }.ConnectAsync(site.Url);
        await willing.BootAsync();
        await ClosedAsync(willing);
        Assert.Contains(2, ClearedIds(willing));
        Assert.Empty(willing.Calls("SetChargingProfile"));
        await AssertRefusedAsync("away");
    }

    [Fact]
    public async Task One_that_never_connected_is_refused_at_once()
    {
        await site.RegisterAsync("boxed");

        await RetireAsync("boxed");

        await AssertRefusedAsync("boxed");
    }

    private static HashSet<int> ClearedIds(TestCharger charger) =>
        [.. charger.Calls("ClearChargingProfile").Select(call => (int?)call["id"]).OfType<int>()];

    private static Task ClosedAsync(TestCharger charger) =>
        charger.Closed.WaitAsync(Wait.Patience, TestContext.Current.CancellationToken);

    private Task RetireAsync(string id) =>
        site.SubmitAsync(new ChargerRetired { OccurredAt = DateTimeOffset.UtcNow, ChargerId = id });

    private async Task<TestCharger> ConnectSteeredAsync(string id)
    {
        var charger = await new TestCharger(id).ConnectAsync(site.Url);
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count > 0);
        return charger;
    }

    private async Task AssertRefusedAsync(string id)
    {
        await using var charger = new TestCharger(id);
        await Assert.ThrowsAsync<WebSocketException>(() => charger.ConnectAsync(site.Url));
        Assert.Equal(HttpStatusCode.NotFound, charger.Socket.HttpStatusCode);
    }
}
