using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Gateways.Tests;

/// <summary>A charger that refuses a profile under an id that it already holds.</summary>
public sealed class ReplacingTests(Site site) : IClassFixture<Site>
{
    private const int DefaultId = 2;
    private const int CarsId = 101;

    private readonly ConcurrentDictionary<int, decimal> _ampsById = [];

    /// <summary>What the car may draw after each call that changed the charger's profiles.</summary>
    private readonly ConcurrentQueue<decimal> _allowedAmps = [];

    private decimal? _refusedAmps;

    private decimal AllowedAmps => _ampsById.GetValueOrDefault(CarsId, _ampsById.GetValueOrDefault(DefaultId, 32));

    [Fact]
    public async Task It_gets_a_cut_and_its_car_is_never_allowed_more_than_before()
    {
        // The fallback of 15 A is more than the 10 A that the car has.
        await using var charger = await ChargeAsync("strict", fallbackKw: 10.35);
        await LimitAsync("strict", 4.14);
        await Wait.UntilAsync(() => _ampsById.GetValueOrDefault(CarsId) == 6);

        Assert.InRange(_allowedAmps.Max(), 6, 10);
        Assert.Equal(0, (await site.SessionsAsync("strict"))[0].RefusedRevision);
    }

    [Fact]
    public async Task Where_the_id_was_not_the_trouble_it_gets_its_profile_back()
    {
        await using var charger = await ChargeAsync("picky", fallbackKw: 0);
        _refusedAmps = 6;
        _allowedAmps.Clear();
        await LimitAsync("picky", 4.14);
        await Wait.UntilAsync(async () => (await site.SessionsAsync("picky"))[0].RefusedRevision > 0);

        Assert.Equal([0, 10], _allowedAmps.Take(2));
    }

    private async Task<TestCharger> ChargeAsync(string id, double fallbackKw)
    {
        await site.RegisterAsync(id, fallbackKw: fallbackKw);
        var charger = await new TestCharger(id) { OnProfile = Install, OnClear = Clear }.ConnectAsync(site.Url);
        await charger.BootAsync();
        await Wait.UntilAsync(() => _ampsById.ContainsKey(DefaultId));
        await LimitAsync(id, 6.9);
        await charger.StartAsync();
        await site.HurryAsync(id);
        await Wait.UntilAsync(() => _ampsById.GetValueOrDefault(CarsId) == 10);

        // A new socket knows nothing of what the charger holds, and its first calls replace all of it.
        await using (charger)
        {
            await Wait.UntilAsync(async () =>
                (await site.SessionsAsync(id))[0].AcceptedRevision
                == (await site.AllAsync<DeliveryRow>()).Single(delivery => delivery.ChargerId == id).Issued
            );
        }

        _allowedAmps.Clear();
        var second = await new TestCharger(id) { OnProfile = Install, OnClear = Clear }.ConnectAsync(site.Url);
        await second.CallAsync("Heartbeat", new { });
        await Wait.UntilAsync(() => second.Calls("ChangeConfiguration").Count == 2 && AllowedAmps == 10);
        return second;
    }

    private Task LimitAsync(string feederId, double maxKw) =>
        site.SubmitAsync(
            new FeederRegistered
            {
                OccurredAt = DateTimeOffset.UtcNow,
                FeederId = feederId,
                MaxKw = maxKw,
            }
        );

    private string Install(JsonNode call)
    {
        var profile = call["csChargingProfiles"];
        var amps = SteeringTests.FirstLimit(profile);
        if (amps == _refusedAmps || !_ampsById.TryAdd((int)profile["chargingProfileId"], amps))
        {
            return "Rejected";
        }

        _allowedAmps.Enqueue(AllowedAmps);
        return "Accepted";
    }

    private string Clear(JsonNode call)
    {
        if ((int?)call["id"] is not { } id || !_ampsById.TryRemove(id, out _))
        {
            return "Unknown";
        }

        _allowedAmps.Enqueue(AllowedAmps);
        return "Accepted";
    }
}
