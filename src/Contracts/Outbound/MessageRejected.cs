using MassTransit;

namespace Aggregator.Contracts;

/// <summary>An inbound message that was not applied, and why.</summary>
[EntityName("aggregator.masstransit.message-rejected")]
public sealed record MessageRejected
{
    /// <summary>The message's name, such as <c>session-started</c>.</summary>
    public required string Name { get; init; }

    /// <summary>What is wrong with it.</summary>
    public required IReadOnlyList<FieldError> Errors { get; init; }

    /// <summary>The message as it arrived, as text. A very long one is cut short.</summary>
    public required string Body { get; init; }
}
