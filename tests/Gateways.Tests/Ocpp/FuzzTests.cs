using System.Text;
using System.Text.Json.Nodes;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Rpc;

namespace Aggregator.Gateways.Tests;

public sealed class FuzzTests
{
    private const string Samples = """
        "meterValue":[{"timestamp":"2026-03-02T12:00:00Z","sampledValue":[{"value":900,"unitOfMeasure":{"multiplier":0}},
        {"value":"16","measurand":"Current.Import","phase":"L1"},{"value":3600,"measurand":"Power.Active.Import","unit":"W"}]}]
        """;

    private static readonly (string Action, string Payload)[] Calls =
    [
        ("BootNotification", """{"reason":"PowerUp"}"""),
        ("StartTransaction", """{"connectorId":1,"idTag":"T","meterStart":5,"timestamp":"2026-03-02T12:00:00Z"}"""),
        ("StopTransaction", """{"transactionId":-1,"idTag":"T","meterStop":1000,"timestamp":"2026-03-02T12:10:00Z"}"""),
        (
            "StatusNotification",
            """{"connectorId":1,"evseId":1,"status":"SuspendedEV","connectorStatus":"Available","timestamp":"2026-03-02T12:05:00Z"}"""
        ),
        ("MeterValues", $$"""{"connectorId":1,"evseId":1,"transactionId":3,{{Samples}}}"""),
        (
            "TransactionEvent",
            $$"""
            {"eventType":"Started","seqNo":1,"timestamp":"2026-03-02T12:00:00Z","evse":{"id":1},"numberOfPhasesUsed":1,"transactionInfo":{"transactionId":"a"},{{Samples}}}
            """
        ),
        (
            "NotifyEVChargingNeeds",
            """
            {"evseId":1,"maxScheduleTuples":5,"chargingNeeds":{"requestedEnergyTransfer":"AC_two_phase","departureTime":"2026-03-03T12:00:00Z",
            "acChargingParameters":{"energyAmount":5000,"evMinCurrent":6,"evMaxCurrent":16}}}
            """
        ),
    ];

    private static readonly string[] OddValues =
    [
        "null",
        "0",
        "-1",
        "2",
        "0.5",
        "1e308",
        "-1e308",
        "1e-300",
        "2147483648",
        "true",
        "[]",
        "{}",
        "\"\"",
        "\"NaN\"",
        "\"Ended\"",
        "\"DC\"",
        "\"a\\u0000\"",
        "\"0001-01-01T00:00:00+14:00\"",
        "\"9999-12-31T23:59:59.9999999Z\"",
    ];

    /// <summary>A copy of some JSON with odd values in place of a few of its own.</summary>
    internal static JsonNode Spoil(JsonNode node, Random random, string[] odd) =>
        node switch
        {
            JsonObject fields => new JsonObject(
                fields.Select(field =>
                    KeyValuePair.Create(
                        field.Key,
                        random.Next(8) == 0
                            ? JsonNode.Parse(odd[random.Next(odd.Length)])
                            : Spoil(field.Value, random, odd)
                    )
                )
            ),
            JsonArray items => new JsonArray([.. items.Select(item => Spoil(item, random, odd))]),
            _ => node?.DeepClone(),
        };

    [Fact]
    public void Odd_values_in_a_call_never_throw_and_never_make_a_message_that_ingest_refuses()
    {
        var (random, messages) = (new Random(3), 0);
        for (var round = 0; round < 200; round++)
        {
            var charger = new PaperCharger(round % 2 == 0 ? new Ocpp16() : new Ocpp201());
            for (var call = 0; call < 30; call++)
            {
                var (action, payload) = Calls[random.Next(Calls.Length)];
                charger.After(1);
                charger.Call(action, Spoil(JsonNode.Parse(payload), random, OddValues));
            }

            messages += charger.Messages.Count;
        }

        Assert.True(messages > 500, $"Only {messages} messages were made, so little was tried.");
    }

    [Fact]
    public void Any_bytes_are_a_frame_or_are_garbled()
    {
        var (random, kinds) = (new Random(5), new HashSet<Type>());
        for (var round = 0; round < 3000; round++)
        {
            var (action, payload) = Calls[random.Next(Calls.Length)];
            var bytes = Encoding.UTF8.GetBytes(
                $"""[{random.Next(2, 6)},"id\ud83d\ude00","{action}",{payload.Replace("idTag", "\\ud83d\\ude00")}]"""
            );
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            var frame = Frame.Parse(bytes);
            kinds.Add(frame.GetType());
            if (frame is Call call)
            {
                new PaperCharger(round % 2 == 0 ? new Ocpp16() : new Ocpp201()).Call(call.Action, call.Payload);
            }
        }

        Assert.Equal(4, kinds.Count);
    }
}
