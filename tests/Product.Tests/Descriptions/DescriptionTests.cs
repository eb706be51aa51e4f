using System.Text.Json;
using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Ingest;
using Json.Schema;

namespace Aggregator.Product.Tests;

public sealed class DescriptionTests(Evening evening)
{
    [Fact]
    public void The_AsyncAPI_description_is_that_of_the_code()
    {
        var built = AsyncApiDocument.Build();
        File.WriteAllText(Checkout.PathOf("artifacts/asyncapi.json"), built);

        Assert.True(
            built == Checkout.Read("docs/asyncapi.json"),
            "The messages have changed. Copy artifacts/asyncapi.json to docs/ and review it."
        );
    }

    [Fact]
    public async Task Real_messages_fit_the_AsyncAPI_description()
    {
        var api = await evening.ApiAsync();
        var described = JsonNode.Parse(Checkout.Read("docs/asyncapi.json"));
        var car = (await api.GetAsync("/v1/sessions?atRisk=true"))["items"][0]["sessionId"];
        InboundMessage[] sent = [.. Evening.Day.Forecasts(Evening.Now), Evening.Day.LimitCut(), Evening.Day.Started(0)];
        (string Name, JsonNode Body)[] messages =
        [
            .. sent.DistinctBy(message => message.GetType())
                .Select(message =>
                    (MessageKind.Of(message).Name, JsonSerializer.SerializeToNode<object>(message, WireJson.Options))
                ),
            ("setpoint-issued", await api.GetAsync($"/v1/sessions/{car}/setpoint")),
            ("bid-published", await api.GetAsync("/v1/bids/latest")),
            ("alert-raised", (await api.GetAsync("/v1/alerts"))["items"][0]),
            ("message-rejected", (await api.GetAsync("/v1/rejections"))["items"][0]),
        ];

        foreach (var (name, body) in messages)
        {
            var payload = described["components"]["messages"][name]["payload"];
            Assert.Equal("", Faults(payload, body));
            Assert.NotEqual("", Faults(payload, new JsonObject()));
        }
    }

    [Fact]
    public async Task The_OpenAPI_description_is_valid_and_every_JSON_answer_fits_it()
    {
        await NodePackages.InstallAsync();
        var api = await evening.ApiAsync();
        var document = await api.GetAsync("/openapi/v1.json");
        File.WriteAllText(Checkout.PathOf("artifacts/openapi.json"), document.ToJsonString());
        await Shell.RunAsync(
            "node",
            Checkout.PathOf("tests/Product.Tests/Descriptions/validate.js"),
            Checkout.PathOf("artifacts/openapi.json"),
            Checkout.PathOf("docs/asyncapi.json")
        );

        var car = (await api.GetAsync("/v1/sessions?atRisk=true"))["items"][0];
        var routes = document["paths"]
            .AsObject()
            .Select(path =>
                (
                    Path: path.Key,
                    Schema: path.Value["get"]?["responses"]["200"]?["content"]?["application/json"]?["schema"]
                )
            )
            .Where(route => route.Schema is not null)
            // The demo registers no charger.
            .Where(route => route.Path != "/v1/chargers/{id}")
            .ToList();
        foreach (var (path, schema) in routes)
        {
            var id = path.Split('/').ElementAtOrDefault(2) switch
            {
                "sessions" => (string)car["sessionId"],
                "chargers" => (string)car["chargerId"],
                _ => "street-1-3",
            };
            var answer = await api.GetAsync(path.Replace("{id}", id, StringComparison.Ordinal));
            var whole = new JsonObject
            {
                ["allOf"] = new JsonArray(schema.DeepClone()),
                ["$defs"] = document["components"]["schemas"].DeepClone(),
            };
            Assert.Equal((path, ""), (path, Faults(whole, answer)));
        }

        Assert.Superset(
            new HashSet<string> { "/v1/sessions/{id}", "/v1/feeders", "/v1/bids/latest", "/health/ready" },
            routes.Select(route => route.Path).ToHashSet()
        );
        Assert.All(MessageKind.All, kind =>
            Assert.NotNull(document["paths"][$"/v1/messages/{kind.Name}"]?["post"]["requestBody"])
        );
        Assert.Equal(
            "date-time",
            (string)document["components"]["schemas"]["SessionStarted"]["properties"]["departure"]["format"]
        );
    }

    private static string Faults(JsonNode schema, JsonNode value)
    {
        var text = schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/", StringComparison.Ordinal);
        var result = JsonSchema
            .FromText(text, new() { Dialect = Dialect.Draft202012 })
            .Evaluate(
                JsonSerializer.SerializeToElement(value),
                new() { OutputFormat = OutputFormat.List, RequireFormatValidation = true }
            );
        return result.IsValid
            ? ""
            : $"Invalid: {string.Join("; ", result.Details.SelectMany(at => at.Errors?.Values.Select(error => $"{at.InstanceLocation} {error}") ?? []))}";
    }
}
