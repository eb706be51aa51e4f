namespace Aggregator.Storage;

/// <summary>
/// One outside source that is polled. The processes take turns, and each turn starts from the state that the last one
/// left.
/// </summary>
public sealed class PollRow
{
    public required string Name { get; init; }

    /// <summary>When the latest turn was taken.</summary>
    public DateTimeOffset TakenAt { get; set; }

    /// <summary>JSON, in a shape that is the poller's own.</summary>
    public string? State { get; set; }
}
