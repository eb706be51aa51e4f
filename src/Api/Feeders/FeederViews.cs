using Aggregator.Contracts;

namespace Aggregator.Api;

/// <summary>A feeder as registered, and how it stands now. Counts and powers include all that is below it.</summary>
/// <param name="EvKw">The most that the chargers may draw, by the setpoints that they have.</param>
internal record FeederView(
    string FeederId,
    int Children,
    int Sessions,
    int SessionsAtRisk,
    double EvKw,
    double BaseKw,
    bool IsOverLimit
)
{
    public string? ParentId { get; init; }

    /// <summary>That of its root. Absent where the feeder leads to none.</summary>
    public string? Zone { get; init; }

    /// <summary>Absent unless it is retired.</summary>
    public DateTimeOffset? RetiredAt { get; init; }

    public double? MaxKw { get; init; }

    public double? MinKw { get; init; }

    public double? HeadroomKw { get; init; }

    /// <summary>The share of the headroom that is in use; 1 where there is none.</summary>
    public double? UseNow { get; init; }

    /// <summary>The same as energy, over the limited part of the next 12 hours.</summary>
    public double? UseAhead { get; init; }
}

internal sealed record FeederDetail : FeederView
{
    public FeederDetail(FeederView feeder)
        : base(feeder) { }

    /// <summary>The feeders above it, from the root down.</summary>
    public required IReadOnlyList<string> Path { get; init; }

    public required IReadOnlyList<LimitView> Limits { get; init; }

    public required IReadOnlyList<LoadView> Load { get; init; }

    public required IReadOnlyList<MarketPricePeriod> Prices { get; init; }

    public string? Currency { get; init; }
}

internal sealed record LimitView(string LimitId, DateTimeOffset OccurredAt, IReadOnlyList<FeederLimitPeriod> Periods);

/// <summary>The limits bound the sum of the two loads.</summary>
internal sealed record LoadView(DateTimeOffset Start, DateTimeOffset End, double EvKw, double BaseKw)
{
    public double? MinKw { get; init; }

    public double? MaxKw { get; init; }
}
