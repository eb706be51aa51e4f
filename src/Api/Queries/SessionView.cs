using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Api;

/// <summary>A session as it stands. What its start would tell is absent while that message has not arrived.</summary>
/// <param name="SetpointKw">What the latest setpoint allows at this moment.</param>
/// <param name="ShortfallKwh">What is missing from the minimum energy at departure: as planned, or once it has ended, as it was.</param>
public sealed record SessionView(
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

    public static SessionView Of(
        SessionRecord record,
        StatedNeeds stated,
        SessionPlanRow? plan,
        DeliveryRow? delivery,
        DateTimeOffset now
    )
    {
        var isActive = record.EndedAt is null;
        var isFull = plan?.Meter is { IsFull: true };
        var minEnergy = stated.MinEnergy ?? plan?.MinEnergy;
        var delivered = Delivered(record, plan?.Meter, delivery?.Followed ?? Schedule.Empty, now);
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
            Departure = stated.Departure ?? plan?.Departure,
            EndedAt = record.EndedAt,
            MaxPowerKw = record.MaxPower?.Kilowatts,
            MinPowerKw = record.MinPower?.Kilowatts,
            MinEnergyKwh = minEnergy?.KilowattHours,
            MaxEnergyKwh = (record.MaxEnergy ?? stated.MinEnergy)?.KilowattHours,
            NeverPause = stated.NeverPause,
            Priority = stated.Priority,
            ChargeNow = record.ChargeNow ?? false,
            SocPercent = record.SocPercent,
            IsFull = isFull,
            IsExpired = record.IsExpired,
            Assumed = plan is null ? [] : [.. Unstated(stated)],
            ConfirmsSetpoints = record.ConfirmsSetpoints ?? false,
            ShortfallCause = isShort ? Cause(plan, delivery) : null,
            BottleneckFeederId = isShort ? plan?.BottleneckFeederId : null,
        };
    }

    private static IEnumerable<string> Unstated(StatedNeeds stated)
    {
        if (stated.Departure is null)
        {
            yield return "departure";
        }

        if (stated.MinEnergy is null)
        {
            yield return "minEnergyKwh";
        }
    }

    private static double Rounded(Energy energy) => Math.Round(energy.KilowattHours, 3);

    private static Energy Delivered(SessionRecord record, MeterState? meter, Schedule followed, DateTimeOffset now)
    {
        Reading<Energy>? last = record is { Delivered: { } energy, DeliveredAt: { } readAt }
            ? new(readAt, energy)
            : null;
        var believed = record.EndedAt is null && last == meter?.Doubted ? meter?.Trusted : last;
        if (believed is not { } reading)
        {
            return followed.EnergyBetween(DateTimeOffset.MinValue, record.EndedAt ?? now);
        }

        // A full car is still offered power, and takes none of it.
        if (meter is { IsFull: true })
        {
            return reading.Value;
        }

        var until = record.EndedAt ?? (now - reading.At > ReadingLife ? now : reading.At);
        return until > reading.At ? reading.Value + followed.EnergyBetween(reading.At, until) : reading.Value;
    }

    private static string Cause(SessionPlanRow? plan, DeliveryRow? delivery) =>
        plan is { IsWaiting: true } ? "unknown-feeder"
        : delivery is { IsUnresponsive: true } ? "charger"
        : plan?.BottleneckFeederId is null ? "stay"
        : "feeder";
}
