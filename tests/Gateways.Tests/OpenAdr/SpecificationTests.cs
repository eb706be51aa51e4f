using System.Text.Json;
using System.Text.Json.Nodes;
using Aggregator.Gateways.OpenAdr;
using YamlDotNet.Serialization;

namespace Aggregator.Gateways.Tests;

/// <summary>Our requests against the OpenADR Alliance's API descriptions, and our reading of its example events.</summary>
[Trait("Group", "SharedMaterial")]
public sealed class SpecificationTests
{
    // Each span is its signal, its start, its minutes and its value.
    private static readonly Dictionary<string, string> Examples = new()
    {
        ["L0525"] = "Price 2023-02-10 00:00 60 170",
        ["L0553"] = "Price 2023-02-10 00:00 60 170",
        ["L0682"] = "Price 2025-06-25 00:00 60 170; Price 2025-06-25 01:00 60 30; Price 2025-06-25 02:00 60 110; USD",
        ["L0752"] = "Price 2023-02-10 00:00 60 170; Price 2023-02-10 01:00 120 220",
        ["L1075"] = "Price 2023-02-10 00:00 60 170; USD; GHG is neither a capacity limit nor a price",
        ["L1130"] = "Price 2023-02-10 00:00 60 170",
        ["L1313"] = "SIMPLE is neither a capacity limit nor a price",
        ["L1385"] = "Price 2023-02-10 00:00 60 170; Price 2023-02-10 01:00 60 30; USD",
        ["L2158"] =
            "ImportLimit 2023-02-10 00:00 30 10; ExportLimit 2023-02-10 00:00 30 4; ImportLimit 2023-02-10 00:30 30 8; ExportLimit 2023-02-10 00:30 30 6",
        ["L2313"] = "Subscription 2023-02-10 00:00 forever 240",
        ["L2413"] = "it is cancelled, or has no interval that lasts",
        ["L2476"] =
            "CAPACITY_AVAILABLE is neither a capacity limit nor a price; CAPACITY_AVAILABLE_FEE is neither a capacity limit nor a price",
    };

    [Fact]
    public void Each_example_event_is_read_or_ignored_with_a_reason()
    {
        var read = Directory
            .GetFiles(SharedMaterial.PathOf("specs/openadr/examples-3.1.0"))
            .ToDictionary(
                file => Path.GetFileName(file)[..5],
                file => Describe(Events.Read(JsonNode.Parse(File.ReadAllText(file))))
            );

        Assert.Equal(Examples.OrderBy(example => example.Key), read.OrderBy(example => example.Key));
    }

    [Fact]
    public void An_export_limit_is_a_lower_limit_below_zero()
    {
        var example = JsonNode.Parse(
            File.ReadAllText(SharedMaterial.PathOf("specs/openadr/examples-3.1.0/L2158-capacity-limit-Event.json"))
        );
        var start = new DateTimeOffset(2023, 2, 10, 0, 0, 0, TimeSpan.Zero);

        Assert.Equal(
            [(start, -4, 10), (start.AddMinutes(30), -6, 8)],
            CapacityLimits
                .Resolve([Events.Read(example)], new(5, null, TimeSpan.Zero), start, start)
                .Select(period => (period.Start, period.MinKw, period.MaxKw))
        );
    }

    [Theory]
    [InlineData("3.0.1", "3.0.1", 3)]
    [InlineData("3.1", "3.1.0", 6)]
    public async Task Every_request_is_one_that_the_description_allows(string version, string folder, int routes)
    {
        var yaml = new DeserializerBuilder()
            .WithAttemptingUnquotedStringTypeDeserialization()
            .Build()
            .Deserialize(File.ReadAllText(SharedMaterial.PathOf($"specs/openadr/{folder}/openadr3.yaml")));
        var api = JsonSerializer.SerializeToNode(yaml);
        await using var grid = await OperatorSite.StartAsync(version);
        grid.Vtn.TokenUrl = null;
        grid.Vtn.Events.AddRange(
            Enumerable
                .Range(0, 60)
                .Select(index => Events.Event($"e{index}", 0, "PT1H", [10]).With("payloadDescriptors", "null"))
        );
        await grid.PollAsync();

        foreach (var request in grid.Vtn.Requests)
        {
            var operation = api["paths"][request.Path["/vtn".Length..].Replace("/programs/p", "/programs/{programID}")][
                request.Method.ToLowerInvariant()
            ];
            foreach (var (name, text) in request.Query)
            {
                var schema = Assert.Single(operation["parameters"].AsArray(), parameter =>
                    (string)parameter["name"] == name
                )["schema"];
                object value = (string)schema["type"] switch
                {
                    "integer" or "boolean" => JsonElement.Parse(text),
                    "array" => new[] { text },
                    _ => text,
                };
                Assert.True(IsValid(api, schema, value), name);
            }

            if (operation["requestBody"]?["content"]["application/x-www-form-urlencoded"]["schema"] is { } form)
            {
                Assert.True(IsValid(api, form, request.Form));
                Assert.False(IsValid(api, form, request.Query));
            }
        }

        Assert.Equal(routes, grid.Vtn.Requests.DistinctBy(request => request.Path).Count());
    }

    private static bool IsValid(JsonNode api, JsonNode schema, object value) =>
        Schemas.Allow(Resolved(api, schema).AsObject(), value);

    private static JsonNode Resolved(JsonNode api, JsonNode node) =>
        node switch
        {
            JsonObject fields when (string)fields["$ref"] is { } reference => Resolved(
                api,
                api["components"]["schemas"][reference.Split('/')[^1]]
            ),
            JsonObject fields => new JsonObject(
                fields
                    .Where(field => field.Key != "example")
                    .Select(field => KeyValuePair.Create(field.Key, Resolved(api, field.Value)))
            ),
            _ => node?.DeepClone(),
        };

    private static string Describe(GridEvent gridEvent) =>
        string.Join(
            "; ",
            gridEvent
                .Spans.Select(span =>
                    FormattableString.Invariant(
                        $"{span.Signal} {span.Start:yyyy-MM-dd HH:mm} {(span.End == DateTimeOffset.MaxValue ? "forever" : (span.End - span.Start).TotalMinutes)} {span.Value}"
                    )
                )
                .Append(gridEvent.Currency)
                .Concat(gridEvent.Ignored)
                .OfType<string>()
        );
}
