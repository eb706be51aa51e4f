using System.Text.Json;
using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Gateways.OpenAdr;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

/// <summary>OpenADR events and limits in short, with times as minutes after noon.</summary>
internal static class Events
{
    /// <summary>An event of one value for each interval.</summary>
    public static JsonObject Event(
        string id,
        double start,
        string duration,
        double[] values,
        string type = "IMPORT_CAPACITY_LIMIT",
        string units = "KW"
    ) =>
        JsonSerializer
            .SerializeToNode(
                new
                {
                    id,
                    programID = "p",
                    payloadDescriptors = new[] { new { payloadType = type, units } },
                    intervalPeriod = new { start = Noon.AddMinutes(start), duration },
                    intervals = values.Select(
                        (value, index) =>
                            new { id = index, payloads = new[] { new { type, values = new[] { value } } } }
                    ),
                }
            )
            .AsObject();

    public static JsonObject With(this JsonObject item, string field, string json)
    {
        item[field] = JsonNode.Parse(json);
        return item;
    }

    /// <summary>Reads an event that is first seen at noon.</summary>
    public static GridEvent Read(JsonNode json, bool is31 = true) =>
        EventReader.Read(
            JsonElement.Parse(json.ToJsonString()),
            default,
            new(is31, Noon, Noon.AddHours(-12), Noon.AddDays(1))
        );

    /// <summary>Such as "0-30:10 30-:8", where the last period has no end.</summary>
    public static string Show(IEnumerable<FeederLimitPeriod> periods) =>
        string.Join(' ', periods.Select(period => Show(period.Start, period.End, period.MaxKw)));

    public static string Show(GridEvent gridEvent) =>
        string.Join(' ', gridEvent.Spans.Select(span => Show(span.Start, span.End, span.Value)));

    public static string Show(DateTimeOffset start, DateTimeOffset? end, double? value) =>
        FormattableString.Invariant(
            $"{(start - Noon).TotalMinutes:0.#}-{(end < DateTimeOffset.MaxValue ? end - Noon : null)?.TotalMinutes:0.#}:{value}"
        );
}
