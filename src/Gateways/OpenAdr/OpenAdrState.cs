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

    /// <summary>The mapped targets that the server has not granted, each with the poll that first found so.</summary>
    public Dictionary<string, DateTimeOffset> WithheldSince { get; init; } = [];

    /// <summary>What the operator was last told could not be checked, so that it is not said at every poll.</summary>
    public string? Doubt { get; init; }

    public string? PricesMark { get; init; }

    /// <summary>Since when a target's events cannot be seen, or null while they can.</summary>
    public DateTimeOffset? BlindSince(TargetMapping mapping) =>
        WithheldSince.TryGetValue(mapping.Target ?? "", out var since) ? since : UnreachableSince;
}
