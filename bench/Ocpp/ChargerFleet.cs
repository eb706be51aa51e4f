using System.Text.Json.Nodes;
using Aggregator.TestSupport;

namespace Aggregator.Bench;

/// <summary>OCPP 1.6 chargers of 11 kW on real sockets. Each step is taken by all of them at once.</summary>
internal sealed class ChargerFleet : IAsyncDisposable
{
    public const double ChargerKw = 11;

    private const double KwPerAmp = 3 * 0.23;

    private readonly TestCharger[] _chargers;
    private readonly int[] _transactionIds;

    // What each charger's newest profile allows now, and infinity before its first.
    private readonly double[] _limitsKw;

    public ChargerFleet(int count)
    {
        _transactionIds = new int[count];
        _limitsKw = [.. Enumerable.Repeat(double.PositiveInfinity, count)];
        _chargers =
        [
            .. Enumerable
                .Range(0, count)
                .Select(index => new TestCharger($"charger-{index}") { OnProfile = call => Accept(index, call) }),
        ];
    }

    public IEnumerable<string> Ids => _chargers.Select(charger => charger.Id);

    public int Connected => _chargers.Count(charger => !charger.Closed.IsCompleted);

    public double AllowedKw => _limitsKw.Sum();

    // More handshakes at once would overflow a listener's backlog, and time the kernel's retries.
    public Task BootAsync(Uri server) =>
        Parallel.ForEachAsync(_chargers, new ParallelOptions { MaxDegreeOfParallelism = 400 }, async (charger, _) =>
            await (await charger.ConnectAsync(server)).BootAsync()
        );

    public Task HeartbeatAsync() => CallAsync("Heartbeat", _ => new { });

    public Task StartAsync() =>
        Task.WhenAll(_chargers.Select(async (charger, index) => _transactionIds[index] = await charger.StartAsync()));

    public Task MeterAsync() => CallAsync("MeterValues", transactionId => new
        {
            connectorId = 1,
            transactionId,
            meterValue = new[] { new { timestamp = DateTime.UtcNow, sampledValue = new[] { new { value = "10" } } } },
        });

    public Task StopAsync() => CallAsync("StopTransaction", transactionId => new
        {
            transactionId,
            meterStop = 100,
            timestamp = DateTime.UtcNow,
        });

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_chargers.Select(charger => charger.DisposeAsync().AsTask()));

    private Task<JsonNode[]> CallAsync(string action, Func<int, object> payloadFor) =>
        Task.WhenAll(
            _chargers.Select((charger, index) => charger.CallAsync(action, payloadFor(_transactionIds[index])))
        );

    private string Accept(int index, JsonNode call)
    {
        var amps = (double?)call["csChargingProfiles"]?["chargingSchedule"]?["chargingSchedulePeriod"]?[0]?["limit"];
        _limitsKw[index] = amps * KwPerAmp ?? throw new InvalidOperationException($"A profile has no limit: {call}");
        return "Accepted";
    }
}
