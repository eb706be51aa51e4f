using System.Text.Json.Nodes;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Aggregator.Gateways.Tests;

/// <summary>
/// A three-phase OCPP 1.6 charger with a car that draws what the profiles allow until it is full. It moves the service's clock
/// a minute at a time, reports each change of status at once, and sends meter values every quarter of an hour.
/// </summary>
internal sealed class HomeCharger(Site site, SetClock clock, TestCharger socket)
{
    private const double VoltsOnThreePhases = 690;
    private const double LeastAmps = 6;
    private const double MostAmps = 16;

    private double registerWh = 1_000_000;

    private DateTimeOffset Now => clock.GetUtcNow();

    /// <returns>What the car drew.</returns>
    public async Task<double> StayAsync(TimeSpan stay, double needKwh)
    {
        var startWh = registerWh;
        var fullWh = startWh + (1000 * needKwh);
        var start = new
        {
            connectorId = 1,
            idTag = "04A2B3C4",
            meterStart = (int)registerWh,
            timestamp = Now,
        };
        var transactionId = (int)(await CallAsync("StartTransaction", start))["transactionId"];
        string status = null;
        for (var minute = 0; minute < stay.TotalMinutes; minute++)
        {
            var isFull = registerWh >= fullWh;
            if (StatusOf(isFull, transactionId) != status)
            {
                status = StatusOf(isFull, transactionId);
                await CallAsync(
                    "StatusNotification",
                    new
                    {
                        connectorId = 1,
                        errorCode = "NoError",
                        status,
                        timestamp = Now,
                    }
                );
            }

            if (minute % 15 == 14)
            {
                await SendMeterValuesAsync(transactionId, isFull ? 0 : OfferedWatts(transactionId));
            }

            registerWh = Math.Min(fullWh, registerWh + (OfferedWatts(transactionId) / 60));
            clock.Advance(TimeSpan.FromMinutes(1));
        }

        await CallAsync(
            "StopTransaction",
            new
            {
                transactionId,
                meterStop = (int)registerWh,
                timestamp = Now,
            }
        );
        return (registerWh - startWh) / 1000;
    }

    private string StatusOf(bool isFull, int transactionId)
    {
        if (OfferedWatts(transactionId) == 0)
        {
            return "SuspendedEVSE";
        }

        return isFull ? "SuspendedEV" : "Charging";
    }

    private Task<JsonNode> SendMeterValuesAsync(int transactionId, double watts)
    {
        object[] sampledValue =
        [
            new { value = $"{(int)registerWh}" },
            new { value = $"{(int)watts}", measurand = "Power.Active.Import" },
        ];
        return CallAsync(
            "MeterValues",
            new
            {
                connectorId = 1,
                transactionId,
                meterValue = new[] { new { timestamp = Now, sampledValue } },
            }
        );
    }

    /// <summary>Without a profile of its own, a transaction is under the default of 0 A.</summary>
    private double OfferedWatts(int transactionId)
    {
        var profile = socket.Profiles("TxProfile").LastOrDefault(sent => (int)sent["transactionId"] == transactionId);
        if (profile?["chargingSchedule"] is not { } schedule)
        {
            return 0;
        }

        var seconds = (Now - (DateTimeOffset)schedule["startSchedule"]).TotalSeconds;
        var amps = (double)
            schedule["chargingSchedulePeriod"].AsArray().Last(period => (int)period["startPeriod"] <= seconds)["limit"];
        var hasRunOut = seconds >= (int?)schedule["duration"];
        return hasRunOut || amps < LeastAmps ? 0 : Math.Min(amps, MostAmps) * VoltsOnThreePhases;
    }

    private async Task<JsonNode> CallAsync(string action, object payload)
    {
        var answer = await socket.CallAsync(action, payload);
        site.Services.GetRequiredService<ChangeSignal>().Pulse();
        await Wait.UntilAsync(IsSettledAsync);
        return answer;
    }

    /// <summary>Whether the workers have seen this moment and all that is stored, and every setpoint has reached the charger.</summary>
    private async Task<bool> IsSettledAsync()
    {
        var live = (await site.AllAsync<SessionRecord>()).FindAll(session => session.EndedAt is null);
        var issued = (await site.AllAsync<DeliveryRow>()).ToDictionary(row => row.SessionId, row => row.Issued);
        var workers = site.Services.GetServices<IHostedService>().OfType<TreeWorker>();
        var rests = workers.Select(worker => worker.Rest).ToList();
        var heads = (await site.AllAsync<FeedRow>()).ToDictionary(feed => feed.Name, feed => feed.Revision);
        var atRest = new WorkerRest(new(heads[Feeds.Input], heads[Feeds.Plans], heads[Feeds.Deliveries]), Now);
        var issuedSince = (await site.AllAsync<DeliveryRow>()).Exists(row =>
            row.Issued != issued.GetValueOrDefault(row.SessionId)
        );
        return rests.TrueForAll(rest => rest == atRest)
            && !issuedSince
            && live.TrueForAll(session => session.AcceptedRevision == issued.GetValueOrDefault(session.SessionId, -1));
    }
}
