using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>
/// The one rule for the energy that a car has had: the newest reading that is believed, and since then what its
/// setpoints allowed, until the car was full or left.
/// </summary>
public static class DeliveredEnergy
{
    /// <summary>
    /// The newest energy reading, unless the planner has doubted it: then the last that the planner trusted. The
    /// reading that comes with the session's end always stands.
    /// </summary>
    public static Reading<Energy>? BelievedReading(SessionRecord record, MeterState? meter)
    {
        if (Reading.Of(record.DeliveredAt, record.Delivered) is not { } newest)
        {
            return meter?.Trusted;
        }

        var isFinal = newest.At >= record.EndedAt;
        var isDoubted = newest.At == meter?.Doubted?.At;
        return isDoubted && !isFinal ? meter?.Trusted : newest;
    }

    /// <summary>The total at a time. For a time before the believed reading, it is that reading.</summary>
    /// <param name="meter">The session's own, or a newer one that is not stored yet.</param>
    public static Energy At(LiveSession session, MeterState? meter, DateTimeOffset time)
    {
        var reading = BelievedReading(session.Record, meter) ?? new(session.Arrival, Energy.Zero);
        var until = Times.Min(time, StoppedAt(session, meter));
        return reading.Value + session.Followed.EnergyBetween(reading.At, until);
    }

    /// <summary>When the car drew that energy, and when it is likely to draw the rest.</summary>
    public static IEnumerable<PowerPeriod> OverTime(LiveSession session)
    {
        var reading = BelievedReading(session.Record, session.Meter);
        var followed = session.Followed.Between(DateTimeOffset.MinValue, StoppedAt(session, session.Meter));
        var drawn = Drawn.By(followed, session.Arrival, reading);

        // A car whose need is a forecast is offered far more than it will take.
        if (session is { MinEnergy: null, IsEnded: false, Plan: { } plan })
        {
            return Drawn.UpTo(drawn, Energy.Max(plan.MinEnergy, reading?.Value ?? Energy.Zero));
        }

        return drawn;
    }

    /// <summary>A full car is still offered power, and takes none of it.</summary>
    private static DateTimeOffset StoppedAt(LiveSession session, MeterState? meter) =>
        Times.Min(meter?.FullSince ?? DateTimeOffset.MaxValue, session.Record.EndedAt ?? DateTimeOffset.MaxValue);
}
