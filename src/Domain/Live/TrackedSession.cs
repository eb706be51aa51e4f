using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A session whose start has arrived, with its plan and what its charger was told.</summary>
public sealed class TrackedSession(SessionRecord record)
{
    /// <summary>A plan that takes longer than this to reach its car has cost it energy.</summary>
    private static readonly TimeSpan LateAfter = TimeSpan.FromSeconds(5);

    private LiveSession? live;

    public SessionRecord Record
    {
        get;
        set => (field, live) = (value, null);
    } = record;

    public SessionPlanRow? Plan
    {
        get;
        set => (field, live) = (value, null);
    }

    public DeliveryRow? Delivery
    {
        get;
        set => (field, live) = (value, null);
    }

    /// <summary>Null once the live state has let the session go.</summary>
    public Tree? Tree { get; set; }

    public string Id => Record.SessionId;

    public string ChargerId => Record.ChargerId ?? "";

    public string FeederId => Record.FeederId ?? "";

    public bool IsEnded => Record.EndedAt is not null;

    /// <summary>Whether the last reading that was planned with lay above the setpoint.</summary>
    public bool IsOverdrawing => Plan?.Meter is { IsOverdrawing: true };

    /// <summary>The session as the planner takes it, before any preferences. It is the same object until something changes.</summary>
    public LiveSession Live =>
        live ??= new(Id, ChargerId, FeederId, Record.Arrival.GetValueOrDefault(), Record.MaxPower.GetValueOrDefault())
        {
            DriverId = Record.DriverId,
            Departure = Record.Departure,
            MinEnergy = Record.MinEnergy,
            MaxEnergy = Record.MaxEnergy,
            MinPower = Record.MinPower.GetValueOrDefault(),
            NeverPause = Record.NeverPause == true,
            Priority = Record.Priority.GetValueOrDefault(),
            ChargeNow = Record.ChargeNow == true,
            StateOfCharge = Record is { SocPercent: { } percent, SocPercentAt: { } reportedAt }
                ? new Reading<double>(reportedAt, percent)
                : null,
            Delivered = Record is { Delivered: { } energy, DeliveredAt: { } readAt }
                ? new Reading<Energy>(readAt, energy)
                : null,
            Draw = Record is { MeasuredPower: { } power, MeasuredPowerAt: { } measuredAt }
                ? new Reading<Power>(measuredAt, power)
                : null,
            Followed = Delivery?.Followed ?? Schedule.Empty,
            Planned = Plan?.Schedule,
            Held = FixedLoad,
            Meter = Plan?.Meter,
        };

    /// <summary>What a silent or refusing charger may be drawing. Null for one that can be steered.</summary>
    public Schedule? FixedLoad => Delivery is { IsUnresponsive: true } ? Delivery.Ceiling() : null;

    /// <summary>Whether the setpoints up to a time gave other energy than the plan did, which a new plan must make up for.</summary>
    public bool HasMissedPlan(DeliveryRow delivery, DateTimeOffset until) =>
        Plan is { } plan
        && until - plan.PlannedAt > LateAfter
        && plan.Schedule.EnergyBetween(plan.PlannedAt, until) != delivery.Followed.EnergyBetween(plan.PlannedAt, until);
}
