using Aggregator.Flexibility;

namespace Aggregator.Domain;

public enum SeriesKind
{
    /// <summary>In kW, of a feeder.</summary>
    BaseLoad,

    /// <summary>Per MWh, of a zone.</summary>
    Price,

    /// <summary>In kW, of a zone.</summary>
    Position,

    /// <summary>In kW, of a root feeder: its tree's part of the position of a zone with several trees.</summary>
    Allotment,
}

/// <param name="OwnerId">The feeder or the zone.</param>
public readonly record struct SeriesKey(SeriesKind Kind, string OwnerId);

/// <summary>
/// A stored period of a series, in which one message's one value is the newest. The periods of a series never overlap.
/// </summary>
public sealed record SeriesPeriod(
    SeriesKind Kind,
    string OwnerId,
    DateTimeOffset Start,
    DateTimeOffset End,
    double Value,
    DateTimeOffset OccurredAt
)
{
    /// <summary>How far back published prices serve to estimate missing ones.</summary>
    public static readonly TimeSpan PriceLookBack = TimeSpan.FromDays(7);

    /// <summary>Of a price.</summary>
    public string? Currency { get; init; }

    /// <summary>The revision of the input feed that stored this row.</summary>
    public long FeedRevision { get; init; }

    public SeriesKey Key => new(Kind, OwnerId);

    public PowerPeriod ToPowerPeriod() => new(Start, End, Power.FromKilowatts(Value));

    public PricePeriod ToPricePeriod() => new(Start, End, Value);
}
