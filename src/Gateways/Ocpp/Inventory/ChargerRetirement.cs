using Aggregator.Contracts;
using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Inventory;

/// <summary>Closes the books on a retired charger, once it has cleared our profiles.</summary>
internal sealed class ChargerRetirement(IStationStore store, ChargerAlerts alerts)
{
    public const string InUseAlert = "charger-retired-in-use";

    public async Task FinishAsync(StationView view, CancellationToken cancellation)
    {
        if (view.Sessions.Count > 0)
        {
            var trouble =
                "was retired with a car plugged in. Its session is ended, and the car may draw up to "
                + $"{view.Charger.MaxPower} that no limit counts.";
            await alerts.RaiseAsync(InUseAlert, trouble, cancellation);
        }

        var finish = new StoredResult(null, transactions => Finish(transactions, view.Charger.RetiredAt));
        await store.ApplyAsync(view.Charger.ChargerId, finish, cancellation);
    }

    private static object Finish(TransactionLog transactions, DateTimeOffset? retiredAt)
    {
        foreach (var row in transactions.Live.ToList())
        {
            transactions.End(row, transactions.Now);
        }

        if (transactions.Station.Connectors > 1)
        {
            var feederId = OcppIds.StationFeeder(transactions.Charger.ChargerId);
            transactions.Messages.Add(new FeederRetired { OccurredAt = transactions.Now, FeederId = feederId });
        }

        transactions.Station.ClearedForRetirement = retiredAt;
        return Dialect.EmptyPayload;
    }
}
