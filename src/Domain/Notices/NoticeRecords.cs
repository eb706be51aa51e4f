using Aggregator.Contracts;

namespace Aggregator.Domain;

/// <summary>An alert. Adding one in any transaction is enough: it is published from here, at least once.</summary>
public sealed record AlertRecord(
    string Kind,
    DateTimeOffset RaisedAt,
    string Detail,
    string? FeederId = null,
    string? SessionId = null
)
{
    public long Id { get; init; }

    public bool IsPublished { get; init; }

    public AlertRaised ToMessage() =>
        new()
        {
            Kind = Kind,
            RaisedAt = RaisedAt,
            Detail = Detail,
            FeederId = FeederId,
            SessionId = SessionId,
        };
}

/// <summary>A message that was not applied. Like an alert, it is published from here.</summary>
public sealed record RejectionRecord(
    string Name,
    DateTimeOffset RejectedAt,
    IReadOnlyList<FieldError> Errors,
    string Body
)
{
    public long Id { get; init; }

    public bool IsPublished { get; init; }

    public MessageRejected ToMessage() =>
        new()
        {
            Name = Name,
            Errors = Errors,
            Body = Body,
        };
}
