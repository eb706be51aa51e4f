namespace Aggregator.Domain;

/// <summary>
/// A registration that can be retired. The newest registration and the newest retirement are both kept, so the order in
/// which they arrive does not matter.
/// </summary>
public interface IRetirable
{
    /// <summary>That of the newest registration, or <see cref="Retirement.NeverRegistered"/>.</summary>
    DateTimeOffset OccurredAt { get; }

    /// <summary>That of the newest retirement, which a later registration may have overtaken.</summary>
    DateTimeOffset? RetiredAt { get; }
}

public static class Retirement
{
    /// <summary>Dates a record that holds only a retirement. It is earlier than any message can be.</summary>
    public static readonly DateTimeOffset NeverRegistered = DateTimeOffset.UnixEpoch;

    public static bool WasEverRegistered(this IRetirable record) => record.OccurredAt > NeverRegistered;

    /// <summary>On equal times the retirement wins.</summary>
    public static bool IsRetired(this IRetirable record) => record.RetiredAt >= record.OccurredAt;
}
