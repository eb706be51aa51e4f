namespace Aggregator.Domain;

/// <summary>How far a reader has come in each feed.</summary>
public readonly record struct FeedCursor(long Input, long Plans, long Deliveries);

/// <summary>The rows that changed after some cursor. The input is at least as new as the others.</summary>
public sealed record StoredChanges(
    FeedCursor Cursor,
    InputChanges Input,
    IReadOnlyList<SessionPlanRow> Plans,
    IReadOnlyList<DeliveryRow> Deliveries
);
