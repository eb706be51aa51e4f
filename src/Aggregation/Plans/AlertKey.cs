namespace Aggregator.Aggregation.Plans;

/// <summary>What makes two alerts reports of the same condition.</summary>
internal readonly record struct AlertKey(string Kind, string? FeederId, string? SessionId);
