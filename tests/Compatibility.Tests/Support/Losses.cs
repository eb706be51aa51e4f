namespace Aggregator.Compatibility.Tests;

/// <summary>Says what an earlier value had and a later one lacks. New fields are no loss.</summary>
internal static class Losses
{
    public static IEnumerable<string> InJson(JsonNode before, JsonNode after, string path) =>
        (before, after) switch
        {
            (JsonObject fields, JsonObject now) => fields.SelectMany(field =>
                InJson(field.Value, now[field.Key], $"{path}.{field.Key}")
            ),
            (JsonArray items, JsonArray now) when items.Count == now.Count => items.SelectMany(
                (item, index) => InJson(item, now[index], $"{path}[{index}]")
            ),
            _ when JsonNode.DeepEquals(before, after) => [],
            _ => [$"{path} was {before?.ToJsonString()} and is {after?.ToJsonString() ?? "missing"}"],
        };

    /// <summary>Rows may be in any order, and new rows and tables are no loss either.</summary>
    public static IEnumerable<string> InTables(JsonObject before, JsonObject after) =>
        from table in before
        from row in table.Value.AsArray()
        where after[table.Key]?.AsArray().Any(candidate => !InJson(row, candidate, table.Key).Any()) != true
        select $"{table.Key} has lost or changed {row.ToJsonString()}";

    public static void AssertNone(IEnumerable<string> losses)
    {
        var all = losses.ToList();
        Assert.True(all.Count == 0, string.Join('\n', all));
    }
}
