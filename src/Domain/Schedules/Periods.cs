using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A constant power over [Start, End).</summary>
public readonly record struct PowerPeriod(DateTimeOffset Start, DateTimeOffset End, Power Power)
{
    public Energy Energy => Power * (End - Start);
}

/// <summary>Bounds on all the power through a feeder over [Start, End). An absent bound is no bound.</summary>
public readonly record struct LimitPeriod(DateTimeOffset Start, DateTimeOffset End, Power? Max, Power? Min);

/// <summary>A price over [Start, End). An estimate stands in for a price that is not yet published.</summary>
public readonly record struct PricePeriod(
    DateTimeOffset Start,
    DateTimeOffset End,
    double PerMwh,
    bool IsEstimate = false
);
