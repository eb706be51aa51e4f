using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>A connected charger that has a back office, and what the parts of its relay share.</summary>
/// <param name="Upstream">The name of the back office.</param>
/// <param name="Settings">Null where the settings have no such name.</param>
internal sealed record RelayedCharger(
    ChargerLink Link,
    string Upstream,
    UpstreamSettings? Settings,
    IStationStore Stations,
    RelayStore Store,
    IAlertStore Alerts,
    TimeProvider Time,
    ILogger Log
)
{
    public const string UnknownAlert = "back-office-unknown";
    public const string UnreachableAlert = "back-office-unreachable";
    public const string RefusedAlert = "back-office-refused";

    public string Id => Link.ChargerId;

    public bool Is16 => Link.Dialect is Ocpp16;

    public TimeSpan AnswerTimeout => Settings?.AnswerTimeout ?? TimeSpan.Zero;

    /// <summary>The charger's answer, or null if it stays silent.</summary>
    public Task<Frame?> CallAsync(string action, object payload, CancellationToken cancellation) =>
        Link.Socket.CallAsync(action, payload, Link.CallTimeout, cancellation);

    /// <summary>Stores a change that answers none of the charger's calls.</summary>
    public async Task<TransactionLog> ApplyAsync(StoredResult change, CancellationToken cancellation)
    {
        var (transactions, _) = await Stations.ApplyAsync(Id, change, cancellation);
        transactions.Remarks.ForEach(remark => Log.Remark(Id, remark));
        foreach (var alert in transactions.Alerts)
        {
            await Alerts.RaiseAsync(alert.Kind, alert.Detail, alert.FeederId, alert.SessionId, cancellation);
        }

        return transactions;
    }

    /// <summary>Raises an alert at the charger's feeder, and logs it.</summary>
    public async Task RaiseAsync(string kind, string trouble, CancellationToken cancellation, string? sessionId = null)
    {
        Log.Remark(Id, trouble);
        var view = await Stations.ViewAsync(Id, cancellation);
        await Alerts.RaiseAsync(kind, $"Charger {Id}: {trouble}", view.Charger.FeederId, sessionId, cancellation);
    }
}
