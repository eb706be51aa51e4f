using System.Text.Json;
using System.Text.Json.Nodes;
using Aggregator.Domain;
using Json.Schema;

namespace Aggregator.Gateways.Tests;

internal static class Schemas
{
    // The validator lacks draft 4 and OpenAPI's dialect. The protocols' schemas use nothing that draft 7 reads differently.
    public static bool Allow(JsonObject schema, object value)
    {
        schema.Remove("$id");
        schema.Remove("id");
        schema["$schema"] = "http://json-schema.org/draft-07/schema#";
        return JsonSchema
            .FromText(schema.ToJsonString(), new() { SchemaRegistry = new() })
            .Evaluate(
                JsonSerializer.SerializeToElement(value, WireJson.Options),
                new() { RequireFormatValidation = true }
            )
            .IsValid;
    }
}
