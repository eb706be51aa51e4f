namespace Aggregator.Compatibility.Tests;

/// <summary>Lists the fields of a JSON schema, whatever its types are called.</summary>
/// <param name="document">What references are resolved in.</param>
/// <param name="isInput">An input's optional fields must stay optional, and an output's required ones required.</param>
internal sealed class SchemaFields(JsonNode document, bool isInput)
{
    public List<string> Describe(JsonNode schema, string path)
    {
        if (schema is not JsonObject)
        {
            return [];
        }

        if ((string)schema["$ref"] is { } reference)
        {
            var target = reference.Split('/').Skip(1).Aggregate(document, (node, name) => node[name]);
            return Describe(target, path);
        }

        List<string> lines =
        [
            .. Items(schema["type"])
                .Select(type => $"{type}")
                .Where(type => type != "null")
                .Select(type => $"{path} is {type}"),
        ];
        lines.AddRange(Items(schema["oneOf"] ?? schema["anyOf"]).SelectMany(choice => Describe(choice, path)));
        lines.AddRange(Describe(schema["items"], $"{path}[]"));

        var required = Items(schema["required"]).Select(name => (string)name).ToHashSet();
        foreach (var (name, field) in schema["properties"]?.AsObject() ?? [])
        {
            lines.AddRange(Describe(field, $"{path}.{name}"));
            if (required.Contains(name) != isInput)
            {
                lines.Add($"{path}.{name} is {(isInput ? "optional" : "required")}");
            }
        }

        return lines;
    }

    private static List<JsonNode> Items(JsonNode node) =>
        node switch
        {
            null => [],
            JsonArray items => [.. items],
            _ => [node],
        };
}
