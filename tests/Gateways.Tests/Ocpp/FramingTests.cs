using System.Text;
using System.Text.Json.Nodes;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Rpc;

namespace Aggregator.Gateways.Tests;

public sealed class FramingTests
{
    [Theory]
    [InlineData("""[2,"7","Authorize",{"idTag":"a,,\",}",}]""")]
    [InlineData("""[2,"7","Authorize",{ ,"idTag":"a,,\",}"},]""")]
    [InlineData("""[2,"7", ,"Authorize",{"other":[1,],,"idTag":"a,,\",}"}],""")]
    public void A_stray_comma_is_passed_over_and_one_in_a_string_is_kept(string text)
    {
        var call = Assert.IsType<Call>(Frame.Parse(Encoding.UTF8.GetBytes(text)));

        Assert.Equal(("7", "Authorize", "a,,\",}"), (call.Id, call.Action, call.Payload.Field("idTag").Text()));
    }

    [Theory]
    [InlineData("""[2,"7","MeterValues",{"value":nan}]""", "7")]
    [InlineData("""[3,"7",{"value":nan}]""", "-1")]
    public void A_call_that_cannot_be_read_is_answered_under_its_own_id(string text, string id) =>
        Assert.Equal(id, Assert.IsType<Malformed>(Frame.Parse(Encoding.UTF8.GetBytes(text))).Id);

    [Theory]
    [InlineData(0, "2026-03-02T12:00:00Z")]
    [InlineData(70, "2026-03-02T12:00:00.070Z")]
    [InlineData(700, "2026-03-02T12:00:00.700Z")]
    public void A_time_has_three_decimals_or_none(int milliseconds, string expected)
    {
        var frame = Frame.WriteResult("7", new { currentTime = PaperCharger.Noon.AddMilliseconds(milliseconds) });

        Assert.Equal(expected, (string)JsonNode.Parse(frame)[2]["currentTime"]);
    }

    [Fact]
    public void A_reading_that_is_one_object_and_not_a_list_counts()
    {
        var charger = new PaperCharger(new Ocpp16());
        var transactionId = charger.Start();
        var meterValue = new { timestamp = charger.After(10), sampledValue = new { value = "1500" } };

        charger.Call(
            "MeterValues",
            new
            {
                connectorId = 1,
                transactionId,
                meterValue,
            }
        );

        Assert.Equal(1.5, charger.DeliveredKwh);
    }
}
