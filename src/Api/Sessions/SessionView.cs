using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Api;

/// <summary>A session as it stands. What its start would tell is absent while that message has not arrived.</summary>
/// <param name="SetpointKw">What the latest setpoint allows at this moment.</param>
/// <param name="ShortfallKwh">
/// What is missing from the minimum energy at departure: as planned, or once it has ended, as it was.
/// </param>
internal sealed record SessionView(
    string SessionId,
    string State,
    double DeliveredKwh,
    double SetpointKw,
    double ShortfallKwh
)
{
    public const string Active = "active";
    public const string Ended = "ended";

    /// <summary>A reading is shown as it is for this long. After that, the setpoints since are added to it.</summary>
    private static readonly TimeSpan ReadingLife = TimeSpan.FromMinutes(15);

    public string? ChargerId { get; init; }

    public string? FeederId { get; init; }

    public string? DriverId { get; init; }

    public DateTimeOffset? Arrival { get; init; }

    public DateTimeOffset? Departure { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

    public double? MaxPowerKw { get; init; }

    public double? MinPowerKw { get; init; }

    public double? MinEnergyKwh { get; init; }

    public double? MaxEnergyKwh { get; init; }

    public bool NeverPause { get; init; }

    public int Priority { get; init; }

    public bool ChargeNow { get; init; }

    public double? SocPercent { get; init; }

    public bool IsFull { get; init; }

    /// <summary>The service ended it, because nothing was heard of it for too long.</summary>
    public bool IsExpired { get; init; }

    /// <summary>The fields that nobody stated, and that hold a forecast.</summary>
    public IReadOnlyList<string> Assumed { get; init; } = [];

    public bool ConfirmsSetpoints { get; init; }

    public string? ShortfallCause { get; init; }

    public string? BottleneckFeederId { get; init; }

    public static SessionView Of(LiveSession session, DateTimeOffset now)
    {
        var record = session.Record;
        var plan = session.Plan;
        var delivery = session.Delivery;
        var isActive = record.EndedAt is null;
        var isFull = plan?.Meter is { IsFull: true };
        var minEnergy = session.MinEnergy ?? plan?.MinEnergy;
        var delivered = Delivered(session, now);
        var needed = isFull
            ? Energy.Zero
            : Energy.Min(minEnergy ?? Energy.Zero, record.MaxEnergy ?? new(long.MaxValue));
        var shortfall = isActive ? plan?.Shortfall ?? Energy.Zero : Energy.Max(Energy.Zero, needed - delivered);
        var setpoint = isActive ? delivery?.Latest.At(now) : null;
        var isShort = Rounded(shortfall) > 0 && plan?.Shortfall > Energy.Zero;
        return new(
            record.SessionId,
            isActive ? Active : Ended,
            Rounded(delivered),
            setpoint?.Kilowatts ?? 0,
            Rounded(shortfall)
        )
        {
            ChargerId = record.ChargerId,
            FeederId = record.FeederId,
            DriverId = record.DriverId,
            Arrival = record.Arrival,
            Departure = session.Departure ?? plan?.Departure,
            EndedAt = record.EndedAt,
            MaxPowerKw = record.MaxPower?.Kilowatts,
            MinPowerKw = record.MinPower?.Kilowatts,
            MinEnergyKwh = minEnergy?.KilowattHours,
            MaxEnergyKwh = (record.MaxEnergy ?? session.MinEnergy)?.KilowattHours,
            NeverPause = session.NeverPause,
            Priority = session.Priority,
            ChargeNow = session.ChargeNow,
            SocPercent = record.SocPercent,
            IsFull = isFull,
            IsExpired = record.IsExpired,
            Assumed = plan is null ? [] : [.. Unstated(session)],
            ConfirmsSetpoints = record.ConfirmsSetpoints ?? false,
            ShortfallCause = isShort ? Cause(plan, delivery) : null,
            BottleneckFeederId = isShort ? plan?.BottleneckFeederId : null,
        };
    }

    private static IEnumerable<string> Unstated(LiveSession session)
    {
        if (session.Departure is null)
        {
            yield return "departure";
        }

        if (session.MinEnergy is null)
        {
            yield return "minEnergyKwh";
        }
    }

    private static double Rounded(Energy energy) => Math.Round(energy.KilowattHours, 3);

    private static Energy Delivered(LiveSession session, DateTimeOffset now)
    {
        var reading = DeliveredEnergy.BelievedReading(session.Record, session.Meter);
        var shownAt = reading is { } fresh && now - fresh.At <= ReadingLife ? fresh.At : now;
        return DeliveredEnergy.At(session, session.Meter, session.Record.EndedAt ?? shownAt);
    }

    private static string Cause(SessionPlanRow? plan, DeliveryRow? delivery) =>
        plan is { IsWaiting: true } ? "unknown-feeder"
        : delivery is { IsUnresponsive: true } ? "charger"
        : plan?.BottleneckFeederId is null ? "stay"
        : "feeder";
}
