using System.Text;
using System.Text.Json.Nodes;
using Aggregator.Domain;

namespace Aggregator.Ingest.Tests;

public sealed class ReadingTests
{
    [Fact]
    public void Every_field_of_every_contract_is_read_back()
    {
        var messages = new RandomMessages(new(1));
        var whole = Enumerable.Range(0, 300).Select(_ => messages.Next(isWhole: true)).ToList();
        var contracts = typeof(InboundMessage)
            .Assembly.GetTypes()
            .Where(type => type.BaseType == typeof(InboundMessage));

        Assert.Equal(contracts.ToHashSet(), whole.Select(message => message.GetType()).ToHashSet());
        Assert.All(whole, message =>
        {
            // Preferences name a charger or a driver, never both.
            var absent = message.GetType().GetProperties().Count(property => property.GetValue(message) is null);
            Assert.Equal(message is PreferencesUpdated ? 1 : 0, absent);
            Assert.Equal(
                Json(message),
                Json(Assert.Single(Read(MessageKind.Of(message).Name, Json(message)).Messages))
            );
        });
    }

    [Theory]
    [InlineData("maxPowerKw", "null", "is required")]
    [InlineData("maxPowerKw", "-1", "from 0 to 5000")]
    [InlineData("maxPowerKw", "1e999", "from 0 to 5000")]
    [InlineData("maxPowerKw", "\"7,4\"", "without quotes")]
    [InlineData("minEnergyKwh", "\"\"", "without quotes")]
    [InlineData("maxEnergyKwh", "9", "below minEnergyKwh")]
    [InlineData("minPowerKw", "12", "above maxPowerKw")]
    [InlineData("departure", "\"2026-01-15T11:00:00Z\"", "after the arrival")]
    [InlineData("departure", "\"2026-01-15T18:00:00\"", "with an offset")]
    [InlineData("departure", "\"2026-02-30T18:00:00Z\"", "ISO 8601")]
    [InlineData("departure", "\"9999-12-31T23:59:59Z\"", "between the years")]
    [InlineData("occurredAt", "\"1970-01-01T00:00:00Z\"", "between the years")]
    [InlineData("occurredAt", "\"2027-01-01T00:00:00Z\"", "ahead of the service's clock")]
    [InlineData("occurredAt", "1768478400", "ISO 8601")]
    [InlineData("sessionId", "\" \"", "empty")]
    [InlineData("sessionId", "\"a\\u0000b\"", "control characters")]
    [InlineData("chargerId", "17", "text")]
    [InlineData("priority", "1001", "from -1000 to 1000")]
    [InlineData("priority", "1.5", "whole number")]
    [InlineData("socPercent", "101", "from 0 to 100")]
    [InlineData("driverId", "\"a\\nb\"", "control characters")]
    [InlineData("confirmsSetpoints", "\"false\"", "true or false")]
    public void A_bad_field_is_named_alone(string field, string value, string reason)
    {
        var message = JsonNode.Parse(Json(Start()));
        message[field] = JsonNode.Parse(value);

        var read = Read("session-started", message.ToJsonString());

        Assert.Empty(read.Messages);
        Assert.Equal(field, Assert.Single(read.Errors).Field);
        Assert.Contains(reason, read.Errors[0].Reason);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("{\"sessionId\": ", "not JSON")]
    [InlineData("null", "JSON object")]
    [InlineData("{\"sessionId\": \"\\ud800\"}", "half a character")]
    public void A_body_that_is_no_message_gets_one_reason(string body, string reason)
    {
        var error = Assert.Single(Read("session-ended", body).Errors);

        Assert.Equal("$", error.Field);
        Assert.Contains(reason, error.Reason);
    }

    [Fact]
    public void Names_in_snake_case_are_missing_and_not_zero()
    {
        var read = Read(
            "session-started",
            """{"occurred_at": "2026-01-15T12:00:00Z", "session_id": "a", "max_power_kw": 11}"""
        );

        Assert.Equal(
            ["occurredAt", "sessionId", "chargerId", "feederId", "maxPowerKw"],
            read.Errors.Select(error => error.Field)
        );
    }

    [Fact]
    public void Faults_are_named_by_their_place_in_arrays()
    {
        var gappy = JsonNode.Parse(Json(Prices((0, 1, 5), (1, 2, 5), (3, 3, 5))));
        gappy["periods"][1].AsObject().Remove("pricePerMwh");

        var read = Read(
            "prices-published",
            $"[{Json(Prices((0, 1, 5)))}, {gappy}, {Json(Prices((0, 2, 5), (1, 3, 5)))}, 7]"
        );

        Assert.Equal(
            ["[1].periods[1].pricePerMwh", "[1].periods[2].end", "[2].periods[1].start", "[3]"],
            read.Errors.Select(error => error.Field)
        );
    }

    [Fact]
    public void A_limit_without_its_periods_withdraws_nothing() =>
        Assert.Equal(
            "periods",
            Assert
                .Single(Read("feeder-limit-updated", """{"occurredAt": "2026-01-15T12:00Z", "feederId": "a"}""").Errors)
                .Field
        );

    [Fact]
    public void A_field_given_twice_is_not_guessed() =>
        Assert.Equal(
            "maxKw",
            Assert.Single(Read("feeder-registered", Json(Feeder()).Replace("}", ",\"MaxKw\":500}")).Errors).Field
        );

    [Theory]
    [InlineData("2026-01-15T12:00:00Z")]
    [InlineData("2026-01-15T12:00z")]
    [InlineData("2026-01-15 13:00:00+01:00")]
    [InlineData("2026-01-15T13:00:00+0100")]
    [InlineData("2026-01-15T07:00:00-05")]
    [InlineData("2026-01-15T12:00:00.000000000Z")]
    public void Ordinary_spellings_are_taken(string time)
    {
        var read = Read(
            "session-ended",
            $$"""{{'\uFEFF'}}{"OccurredAt": "{{time}}", "sessionId": "é/1", "deliveredKwh": null, "x": [], "x": 1}"""
        );

        Assert.Equal(new SessionEnded { OccurredAt = Now, SessionId = "é/1" }, Assert.Single(read.Messages));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Each_stated_limit_is_taken_and_one_more_is_not(int over)
    {
        var one = Json(End());
        (string Name, string Body)[] bodies =
        [
            ("session-ended", Json(End(new string('é', StatedLimits.IdBytes / 2) + new string('x', over)))),
            ("session-ended", one.PadRight(StatedLimits.MessageBytes + over)),
            ("session-ended", $"[{string.Join(',', Enumerable.Repeat(one, StatedLimits.MessagesPerRequest + over))}]"),
            (
                "prices-published",
                Json(
                    Prices([.. Enumerable.Range(0, StatedLimits.Periods + over).Select(hour => (hour, hour + 1, 5.0))])
                )
            ),
            ("feeder-limit-updated", Json(Limit(StatedLimits.FeederKw + over))),
            (
                "feeder-limit-updated",
                Json(Limit(5) with { OccurredAt = Now + StatedLimits.ClockLead + TimeSpan.FromSeconds(over) })
            ),
        ];

        Assert.All(bodies, sample => Assert.Equal(over, Read(sample.Name, sample.Body).Errors.Count));
    }

    private static ReadMessages Read(string name, string body) =>
        MessageReader.Read(MessageKind.Named(name), Encoding.UTF8.GetBytes(body), BodyShape.OneOrArray, Now);
}
