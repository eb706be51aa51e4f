using System.Text.Json;
using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Ingest;
using Aggregator.Storage;

namespace Aggregator.Gateways.Tests;

/// <summary>Takes a charger's calls through a dialect, the transactions and ingest's own rules, with no socket, database or clock.</summary>
internal sealed class PaperCharger(Dialect dialect, double ratingKw = 22, int? phases = 3)
{
    public static readonly DateTimeOffset Noon = new(2026, 3, 2, 12, 0, 0, TimeSpan.Zero);

    public Dictionary<string, LiveSession> Stored { get; } = [];

    public List<AlertRecord> Alerts { get; } = [];

    public ChargerRecord Charger { get; } =
        new("CP", "street", Power.FromKilowatts(ratingKw), phases, Power.Zero, Noon);

    public StationRow Station { get; } = new() { ChargerId = "CP" };

    public OcppSettings Settings { get; init; } = new();

    public DateTimeOffset Now { get; set; } = Noon;

    public List<TransactionRow> Rows { get; } = [];

    public List<InboundMessage> Messages { get; } = [];

    public List<string> Remarks { get; } = [];

    /// <summary>In the order in which they were first heard of.</summary>
    public List<SessionRecord> Sessions => [.. Stored.Values.Select(session => session.Record)];

    public SessionRecord Session => Assert.Single(Sessions);

    public double? DeliveredKwh => Session.Delivered?.KilowattHours;

    public static object Sample(object value, string measurand = null, string unit = null, string phase = null) =>
        new
        {
            value,
            measurand,
            unit,
            phase,
        };

    public static object Watts(double value, string phase = null) =>
        Sample($"{value}", "Power.Active.Import", "W", phase);

    public static object Amps(double value, string phase) => Sample($"{value}", "Current.Import", "A", phase);

    public JsonNode Call(string action, object payload)
    {
        var json = payload as JsonElement? ?? JsonSerializer.SerializeToElement(payload, WireJson.Options);
        var handling = dialect.Handle("CP", action, json, Settings, Now);
        return JsonSerializer.SerializeToNode(
            handling switch
            {
                ImmediateResult answer => answer.Payload,
                StoredResult stored => Apply(stored),
                _ => handling,
            },
            WireJson.Options
        );
    }

    /// <summary>Lets time pass, and returns the new time.</summary>
    public DateTimeOffset After(double minutes) => Now += TimeSpan.FromMinutes(minutes);

    public int Start(double meterStart = 0, int connectorId = 1, string idTag = "TAG", DateTimeOffset? at = null) =>
        (int)
            Call(
                "StartTransaction",
                new
                {
                    connectorId,
                    idTag,
                    meterStart,
                    timestamp = at ?? Now,
                }
            )["transactionId"];

    public void Meter(int transactionId, DateTimeOffset timestamp, params object[] sampledValue) =>
        Call(
            "MeterValues",
            new
            {
                connectorId = 1,
                transactionId,
                meterValue = new[] { new { timestamp, sampledValue } },
            }
        );

    public JsonNode Stop(int transactionId, double meterStop, DateTimeOffset timestamp, string idTag = null) =>
        Call(
            "StopTransaction",
            new
            {
                transactionId,
                meterStop,
                timestamp,
                idTag,
            }
        );

    public JsonNode Event(
        string eventType,
        int seqNo,
        DateTimeOffset timestamp,
        double? wh = null,
        int? evse = null,
        string id = "T",
        bool offline = false,
        string tag = null
    ) =>
        Call(
            "TransactionEvent",
            new
            {
                eventType,
                seqNo,
                timestamp,
                offline,
                transactionInfo = new { transactionId = id, chargingState = "Charging" },
                evse = evse is null ? null : new { id = evse, connectorId = 1 },
                idToken = tag is null ? null : new { idToken = tag, type = "ISO14443" },
                meterValue = wh is null
                    ? null
                    : new[] { new { timestamp, sampledValue = new[] { new { value = wh } } } },
            }
        );

    /// <summary>Merges a message as ingest does, whoever has sent it.</summary>
    public void Take(InboundMessage message)
    {
        Assert.Empty(MessageRules.Check(message, Now));
        Messages.Add(message);
        var id = (message as SessionStarted)?.SessionId
            ?? (message as SessionUpdated)?.SessionId
            ?? (message as SessionEnded)?.SessionId;
        if (id is not null)
        {
            Stored.TryAdd(id, new(new(id)));
            Stored[id].Record = SessionMerge.Apply(Stored[id].Record, message);
        }
    }

    /// <summary>Does what a connection does by itself as time passes.</summary>
    public void ReviewIfDue()
    {
        if (IsReviewDue())
        {
            Apply(SilentTransactions.Review);
            Assert.False(IsReviewDue());
        }

        bool IsReviewDue() => SilentTransactions.DueAt(Station, Rows.Where(row => row.EndedAt is null)) <= Now;
    }

    private object Apply(StoredResult stored)
    {
        List<TransactionRow> loaded = [.. Rows.Where(TransactionLog.Needed(stored.TransactionId, Now).Compile(true))];
        var transactions = new TransactionLog(Charger, Station, loaded, Settings, Now) { StoredSessions = Stored };
        var answer = transactions.Apply(stored);
        Rows.AddRange([.. loaded.Except(Rows)]);
        Remarks.AddRange(transactions.Remarks);
        Alerts.AddRange(transactions.Alerts);
        transactions.Messages.ForEach(Take);
        return answer;
    }
}
