using System.Text.Json;
using System.Text.RegularExpressions;

namespace Aggregator.Formats;

/// <summary>
/// Finds the tables in a JSON document: each array of objects, and each object of equally long arrays. Nested fields
/// become columns such as <c>entryPerArea.SE3</c>, and the plain fields around a table, such as its unit, are added to
/// every row.
/// </summary>
internal static partial class JsonGrid
{
    public static bool IsOne(ReadOnlySpan<char> text) => Opening().IsMatch(text);

    /// <param name="isWanted">
    /// Whether a table has what the caller needs. Where none has, the lists within the items of a list are tried, and
    /// then each object as a record of its own.
    /// </param>
    public static List<(string Name, CellGrid Grid)> Tables(char[] text, string file, Func<CellGrid, bool> isWanted)
    {
        var leniency = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        try
        {
            // Python writes NaN for a missing number, though JSON has no such word.
            var json = TextOrNoNumber()
                .Replace(new string(text), match => match.ValueSpan[0] == '"' ? match.Value : "null");
            var lines = json.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            var isOnePerLine = lines.Length > 1 && lines.All(line => line is ['{', .., '}']);
            using var document = JsonDocument.Parse(isOnePerLine ? $"[{string.Join(',', lines)}]" : json, leniency);
            var root = document.RootElement;
            List<(string Name, CellGrid Grid)> tables = [.. Find("", root, [])];
            IEnumerable<(string Name, CellGrid Grid)>[] searches =
            [
                tables,
                WithinItems("", root),
                LoneRecords("", root),
            ];
            var found = searches.Select(search => search.ToList());
            return found.FirstOrDefault(some => some.Exists(table => isWanted(table.Grid))) ?? tables;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or ArgumentException)
        {
            var (line, column) = exception is JsonException at ? (at.LineNumber, at.BytePositionInLine) : (null, null);
            var fault = new FileFault(file, "the JSON is broken or cut short here.")
            {
                Line = (int?)line + 1,
                Column = (int?)column + 1,
            };
            throw new BadInputException([fault]);
        }
    }

    private static IEnumerable<(string, CellGrid)> Find(
        string name,
        JsonElement element,
        KeyValuePair<string, string>[] around
    ) =>
        element.ValueKind switch
        {
            JsonValueKind.Array when element.GetArrayLength() > 0 => FindInArray(name, element, around),
            JsonValueKind.Object => FindInObject(name, element, around),
            _ => [],
        };

    /// <summary>An array of objects or of arrays is a table. A lone object in it may wrap another.</summary>
    private static IEnumerable<(string, CellGrid)> FindInArray(
        string name,
        JsonElement element,
        KeyValuePair<string, string>[] around
    )
    {
        List<JsonElement> items = [.. element.EnumerateArray()];
        var table = items[0].ValueKind switch
        {
            JsonValueKind.Object => items.Select(item => Fields("", item)),
            JsonValueKind.Array => items
                .Where(IsArray)
                .Select(item => item.EnumerateArray().SelectMany((v, i) => Fields($"#{i + 1}", v))),
            _ => null,
        };
        var inner = items is [{ ValueKind: JsonValueKind.Object } only] ? Find(name, only, around) : [];
        return table is null ? inner : inner.Append((name, ToGrid(table, around)));
    }

    /// <summary>
    /// The tables within an object's fields, and those whose columns are its equally long arrays.
    /// </summary>
    private static IEnumerable<(string, CellGrid)> FindInObject(
        string name,
        JsonElement element,
        KeyValuePair<string, string>[] around
    )
    {
        List<JsonProperty> properties = [.. element.EnumerateObject()];
        around =
        [
            .. properties
                .Where(p => p.Value.ValueKind == JsonValueKind.String)
                .SelectMany(p => Fields(p.Name, p.Value)),
            .. around,
        ];
        var parallel = properties
            .Where(p =>
                IsArray(p.Value) && p.Value.GetArrayLength() > 1 && p.Value[0].ValueKind != JsonValueKind.Object
            )
            .Select(p => (p.Name, Values: p.Value.EnumerateArray().ToList()))
            .GroupBy(column => column.Values.Count)
            .Where(group => group.Count() > 1)
            .Select(group =>
                Enumerable
                    .Range(0, group.Key)
                    .Select(row => group.SelectMany(column => Fields(column.Name, column.Values[row])))
            );
        return properties
            .SelectMany(p => Find(p.Name, p.Value, around))
            .Concat(parallel.Select(table => (name, ToGrid(table, around))));
    }

    /// <summary>The tables within each item of a list, named after their item, as a series is by its title.</summary>
    private static IEnumerable<(string, CellGrid)> WithinItems(string name, JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Object => element.EnumerateObject().SelectMany(p => WithinItems(p.Name, p.Value)),
            JsonValueKind.Array => element
                .EnumerateArray()
                .SelectMany((item, index) => WithinItem($"{name} {index + 1}", item)),
            _ => [],
        };

    private static IEnumerable<(string, CellGrid)> WithinItem(string place, JsonElement item)
    {
        var titles = Fields("", item).Where(field => field.Key.Split('.')[^1] is "title" or "name" or "appNickname");
        var title = titles.Select(field => field.Value).FirstOrDefault() ?? place.Trim();
        foreach (var (_, grid) in Find(title, item, []))
        {
            yield return (title, grid);
        }
    }

    /// <summary>Each object as a table of one row, the innermost first.</summary>
    private static IEnumerable<(string, CellGrid)> LoneRecords(string name, JsonElement element)
    {
        if (element.ValueKind != JsonValueKind.Object)
        {
            yield break;
        }

        foreach (var inner in element.EnumerateObject().SelectMany(p => LoneRecords(p.Name, p.Value)))
        {
            yield return inner;
        }

        yield return (name, ToGrid([Fields("", element)], []));
    }

    private static bool IsArray(JsonElement element) => element.ValueKind == JsonValueKind.Array;

    private static IEnumerable<KeyValuePair<string, string>> Fields(string path, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value
                .EnumerateObject()
                .SelectMany(p => Fields(path.Length == 0 ? p.Name : $"{path}.{p.Name}", p.Value)),
            JsonValueKind.Array or JsonValueKind.Null => [],
            _ => [new(path, value.ToString())],
        };

    /// <summary>A row's line is its number among the records.</summary>
    private static CellGrid ToGrid(
        IEnumerable<IEnumerable<KeyValuePair<string, string>>> table,
        KeyValuePair<string, string>[] around
    )
    {
        var shared = around.Where(field => ColumnName.Key(field.Key) is "unit" or "units" or "currency").ToList();
        var records = table
            .Select(fields => fields.Concat(shared).DistinctBy(field => field.Key).ToDictionary())
            .ToList();
        List<string> names = [.. records.SelectMany(record => record.Keys).Distinct()];
        var rows = records.Select(
            (record, index) =>
                (index + 1, (IReadOnlyList<string>)names.ConvertAll(n => record.GetValueOrDefault(n, "")))
        );
        return CellGrid.Of([(1, names), .. rows]);
    }

    [GeneratedRegex(@"\A\s*(//.*\n\s*)*[{\[]\s*([{\[""\]}]|//|\z)")]
    private static partial Regex Opening();

    [GeneratedRegex(@"""(?>[^""\\]+|\\.)*""|NaN|-?Infinity")]
    private static partial Regex TextOrNoNumber();
}
