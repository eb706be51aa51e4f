using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A constant power over [Start, End).</summary>
public readonly record struct PowerPeriod(DateTimeOffset Start, DateTimeOffset End, Power Power)
{
    public Energy Energy => Power * (End - Start);
}

/// <summary>Bounds on all the power through a feeder over [Start, End).</summary>
public readonly record struct LimitPeriod(DateTimeOffset Start, DateTimeOffset End, LimitBounds Bounds);

/// <summary>A price over [Start, End).</summary>
/// <param name="IsEstimate">It stands in for a price not yet published: a forecast, or a secondary auction's.</param>
public readonly record struct PricePeriod(
    DateTimeOffset Start,
    DateTimeOffset End,
    double PerMwh,
    bool IsEstimate = false
);
