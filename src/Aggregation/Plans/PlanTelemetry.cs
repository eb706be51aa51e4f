using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace Aggregator.Aggregation.Plans;

/// <summary>The aggregation worker's metrics and traces. Each process reports on the trees that it holds.</summary>
public sealed class PlanTelemetry
{
    public const string Name = "Aggregator.Aggregation";

    private readonly Histogram<double> _duration;
    private readonly Counter<long> _changed;
    private StrongBox<PlanTotals> _totals = new();

    public PlanTelemetry(IMeterFactory meters)
    {
        var meter = meters.Create(Name);
        _duration = meter.CreateHistogram<double>(
            "aggregator.plan.duration",
            "s",
            "The time to plan one tree.",
            advice: new() { HistogramBucketBoundaries = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30] }
        );
        _changed = meter.CreateCounter<long>(
            "aggregator.plan.changed_schedules",
            "{schedule}",
            "Schedules that plans have changed."
        );
        meter.CreateObservableGauge(
            "aggregator.sessions.active",
            () => _totals.Value.Sessions,
            "{session}",
            "Sessions being planned."
        );
        meter.CreateObservableGauge(
            "aggregator.sessions.short",
            () => _totals.Value.ShortSessions,
            "{session}",
            "Sessions planned to fall short."
        );
        meter.CreateObservableGauge(
            "aggregator.shortfall_kwh",
            () => _totals.Value.Shortfall.KilowattHours,
            description: "Minimum energy that the plans do not give."
        );
    }

    public static ActivitySource Traces { get; } = new(Name);

    public void Planned(PlanBatch batch)
    {
        _duration.Record(batch.Plan.Duration.TotalSeconds);
        _changed.Add(batch.Plan.Changed);
    }

    public void Observe(PlanTotals now) => _totals = new(now);
}
