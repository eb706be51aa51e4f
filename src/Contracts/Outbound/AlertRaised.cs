using MassTransit;

namespace Aggregator.Contracts;

/// <summary>Something that an operator should look at.</summary>
[EntityName("aggregator.masstransit.alert-raised")]
public sealed record AlertRaised
{
    /// <summary>What sort of trouble it is, such as <c>unknown-feeder</c>.</summary>
    public required string Kind { get; init; }

    /// <summary>When it was noticed.</summary>
    public required DateTimeOffset RaisedAt { get; init; }

    /// <summary>A sentence for people.</summary>
    public required string Detail { get; init; }

    /// <summary>The feeder concerned, if any.</summary>
    public string? FeederId { get; init; }

    /// <summary>The session concerned, if any.</summary>
    public string? SessionId { get; init; }
}
