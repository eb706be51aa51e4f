using System.Diagnostics;
using System.Diagnostics.Metrics;
using Aggregator.Domain;

namespace Aggregator.Dispatch;

/// <summary>The dispatch worker's metrics and traces. Each process reports on the trees that it holds.</summary>
internal sealed class DispatchTelemetry
{
    public const string Name = "Aggregator.Dispatch";

    private readonly Counter<long> _issued;
    private readonly Counter<long> _resent;
    private readonly Histogram<double> _delay;
    private Gauges _gauges = new(0, 0, 0, null);

    public DispatchTelemetry(IMeterFactory meters)
    {
        var meter = meters.Create(Name);
        _issued = meter.CreateCounter<long>(
            "aggregator.setpoints.issued",
            "{setpoint}",
            "Setpoints stored, by reason."
        );
        _resent = meter.CreateCounter<long>(
            "aggregator.setpoints.resent",
            "{setpoint}",
            "Setpoints sent again for want of an answer."
        );
        _delay = meter.CreateHistogram<double>(
            "aggregator.event_to_setpoint.delay",
            "s",
            "From storing an event until the broker has confirmed a setpoint that it caused.",
            advice: new() { HistogramBucketBoundaries = [0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 3, 5, 10, 30, 60] }
        );
        meter.CreateObservableGauge(
            "aggregator.setpoints.unconfirmed",
            () => _gauges.Unconfirmed,
            "{session}",
            "Sessions that owe an answer."
        );
        meter.CreateObservableGauge(
            "aggregator.chargers.unresponsive",
            () => _gauges.Unresponsive,
            "{session}",
            "Silent or refusing chargers."
        );
        meter.CreateObservableGauge(
            "aggregator.feeders.overbooked",
            () => _gauges.Overbooked,
            "{feeder}",
            "Feeders that may be overloaded now."
        );
        meter.CreateObservableGauge<double>(
            "aggregator.headroom.least_free_kw",
            () => _gauges.LeastResidualKw is { } least ? [new Measurement<double>(least)] : [],
            description: "Headroom less what the chargers may draw, now, at the tightest feeder."
        );
    }

    public static ActivitySource Traces { get; } = new(Name);

    public void Stored(DispatchBatch batch)
    {
        foreach (var (reason, count) in batch.Setpoints.CountBy(setpoint => setpoint.Reason))
        {
            _issued.Add(count, new KeyValuePair<string, object?>("reason", reason.ToString()));
        }
    }

    public void Published(DispatchBatch batch, DateTimeOffset now)
    {
        foreach (var session in batch.Outgoing)
        {
            if (session.Delivery is { Timeouts: > 0 })
            {
                _resent.Add(1);
            }
            else if (session is { IsEnded: false, Delivery.IsUnresponsive: false, Plan.EventAt: { } eventAt })
            {
                _delay.Record((now - eventAt).TotalSeconds);
            }
        }
    }

    /// <summary>
    /// Takes the gauges' readings on the worker's own thread, which alone may look at the dispatcher.
    /// </summary>
    public void Observe(Dispatcher dispatcher, DateTimeOffset now)
    {
        var unconfirmed = 0;
        var unresponsive = 0;
        foreach (var delivery in dispatcher.Sessions.Select(session => session.Delivery).OfType<DeliveryRow>())
        {
            unconfirmed += delivery.Open.Count > 0 && delivery.AwaitsAnswer ? 1 : 0;
            unresponsive += delivery.IsUnresponsive ? 1 : 0;
        }

        var residualsKw = dispatcher.Residuals(now).Select(residual => residual.Kilowatts).ToList();
        var overbooked = residualsKw.Count(residual => residual < 0);
        _gauges = new(unconfirmed, unresponsive, overbooked, residualsKw.Count > 0 ? residualsKw.Min() : null);
    }

    private sealed record Gauges(int Unconfirmed, int Unresponsive, int Overbooked, double? LeastResidualKw);
}
