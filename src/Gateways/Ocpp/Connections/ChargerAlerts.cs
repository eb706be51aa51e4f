using Aggregator.Storage;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>Tells the operator of trouble with one charger: in the log each time, and by an hourly alert.</summary>
internal sealed class ChargerAlerts(string chargerId, IStationStore store, IAlertStore alerts, ILogger log)
{
    public const string NotPrepared = "charger-not-prepared";
    public const string NotUnderstood = "charger-not-understood";
    public const string KeepsProfiles = "charger-keeps-profiles";

    /// <param name="trouble">Goes on from "Charger X". It quotes nothing, so that repeats are equal.</param>
    /// <param name="particulars">For the log alone.</param>
    public async Task RaiseAsync(string kind, string trouble, CancellationToken cancellation, string particulars = "")
    {
        Log($"It {trouble} {particulars}".TrimEnd());
        var feederId = await store.FeederOfAsync(chargerId, cancellation);
        await alerts.RaiseAsync(kind, $"Charger {chargerId} {trouble}", feederId, sessionId: null, cancellation);
    }

    public void Log(string remark) => log.Remark(chargerId, remark);
}
