using System.Text.RegularExpressions;

namespace Aggregator.Compatibility.Tests;

/// <summary>The routes and metrics of a service that has been through <see cref="Evening"/>.</summary>
internal static partial class HttpSurface
{
    /// <summary>What the OpenAPI description leaves out, or does not spell out.</summary>
    private static readonly string[] Requests =
    [
        "GET /",
        "GET /metrics",
        "HEAD /health/live",
        "HEAD /health/ready",
        "GET /v1/sessions?state=active",
        "GET /v1/sessions?state=ended",
        "GET /v1/feeders?order=use",
    ];

    private static readonly string[] CsvExports = ["csv", "curves-csv"];

    public static async Task<List<string>> ReadAsync(Build build)
    {
        await using var service = new RunningService(build, Evening.Start, [], Evening.Settings);
        await service.ReadyAsync();
        await Evening.PlayAsync(service);

        List<string> lines = [.. Routes(await service.GetAsync("/openapi/v1.json"))];
        foreach (var request in Requests)
        {
            var words = request.Split(' ');
            using var response = await service.RequestAsync(new(words[0]), words[1]);
            lines.Add($"{request} answers {(int)response.StatusCode}");
        }

        foreach (var format in CsvExports)
        {
            var csv = await service.TextAsync($"/v1/bids/latest/export?zone={Evening.Zone}&format={format}");
            var export = $"GET /v1/bids/latest/export as {format}";
            lines.AddRange(FileSurface.Columns(csv).Select(column => $"{export} {column}"));
        }

        lines.AddRange(Metrics(await service.TextAsync("/metrics")).Select(metric => $"GET /metrics {metric}"));
        return lines;
    }

    private static IEnumerable<string> Routes(JsonNode document) =>
        from path in document["paths"].AsObject()
        from operation in path.Value.AsObject()
        from line in Describe(document, operation.Value)
        select $"{operation.Key.ToUpperInvariant()} {path.Key} {line}";

    private static List<string> Describe(JsonNode document, JsonNode operation)
    {
        List<string> lines = [];
        var input = new SchemaFields(document, isInput: true);
        var output = new SchemaFields(document, isInput: false);
        foreach (var parameter in operation["parameters"]?.AsArray() ?? [])
        {
            var name = $"{parameter["in"]} {parameter["name"]}";
            lines.Add((bool?)parameter["required"] == true ? name : $"{name} is optional");
            lines.AddRange(input.Describe(parameter["schema"], name));
        }

        lines.AddRange(input.Describe(operation["requestBody"]?["content"]["application/json"]["schema"], "body $"));
        foreach (var (status, response) in operation["responses"].AsObject())
        {
            lines.Add($"may answer {status}");
            lines.AddRange(output.Describe(response["content"]?["application/json"]?["schema"], $"{status} $"));
        }

        return lines;
    }

    private static IEnumerable<string> Metrics(string text)
    {
        var types = MetricType().Matches(text).Select(match => $"{match.Groups["name"]} is {match.Groups["type"]}");
        var labels =
            from sample in Sample().Matches(text)
            from label in sample.Groups["label"].Captures
            where !label.Value.StartsWith("otel_", StringComparison.Ordinal)
            select $"{sample.Groups["name"]} has label {label}";
        return types.Concat(labels);
    }

    [GeneratedRegex(@"^# TYPE (?<name>aggregator_\w+) (?<type>\w+)", RegexOptions.Multiline)]
    private static partial Regex MetricType();

    [GeneratedRegex("""^(?<name>aggregator_\w+)\{((?<label>\w+)="[^"]*",?)*\}""", RegexOptions.Multiline)]
    private static partial Regex Sample();
}
