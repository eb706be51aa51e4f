using MassTransit;

namespace Aggregator.Contracts;

/// <summary>The car was unplugged. This is final, even if it overtakes the start.</summary>
[EntityName("aggregator.session-ended")]
public sealed record SessionEnded : InboundMessage
{
    /// <summary>The session's id, unique over all chargers and all time.</summary>
    public required string SessionId { get; init; }

    /// <summary>The energy delivered over the whole session.</summary>
    public double? DeliveredKwh { get; init; }
}
