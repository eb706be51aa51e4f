using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>A constant power over [Start, End).</summary>
internal readonly record struct PowerPeriod(DateTimeOffset Start, DateTimeOffset End, Power Power)
{
    public Energy Energy => Power * (End - Start);
}

/// <summary>Bounds on all the power through a feeder over [Start, End). An absent bound is no bound.</summary>
internal readonly record struct LimitPeriod(DateTimeOffset Start, DateTimeOffset End, Power? Max, Power? Min);

/// <summary>A price over [Start, End). An estimate stands in for a price that is not yet published.</summary>
internal readonly record struct PricePeriod(DateTimeOffset Start, DateTimeOffset End, double PerMwh, bool IsEstimate = false);
