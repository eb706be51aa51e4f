using System.Text.Json;
using System.Text.Json.Serialization;

namespace Aggregator.Gateways.OpenAdr;

internal sealed record KnownEvent(JsonElement Json, DateTimeOffset FirstSeen, JsonElement? ProgramDescriptors = null);

internal sealed record OpenAdrState
{
    /// <summary>The last complete read, by id. It stays in force through an outage and a restart.</summary>
    public Dictionary<string, KnownEvent> Events { get; init; } = [];

    [JsonPropertyName("blindSince")]
    public DateTimeOffset? UnreachableSince { get; init; }

    public string? PricesMark { get; init; }
}
