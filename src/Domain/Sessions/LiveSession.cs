using Aggregator.Flexibility;
using NodaTime;

namespace Aggregator.Domain;

/// <summary>
/// All that is known of one session: its record, the preferences that bear on it, its plan, and what its charger was
/// told. It copies no field of these, and only supplies defaults. Energies are totals since the arrival.
/// </summary>
/// <remarks>It changes in place. A reader on another thread takes a <see cref="Snapshot"/>.</remarks>
public sealed class LiveSession(SessionRecord record)
{
    /// <summary>A plan that takes longer than this to reach its car has cost it energy.</summary>
    private static readonly TimeSpan LateAfter = TimeSpan.FromSeconds(5);

    private LiveSession? _snapshot;

    public SessionRecord Record
    {
        get;
        set => field = Changed(value);
    } = record;

    /// <summary>What fills in for the record. Null if neither the driver nor the charger has preferences.</summary>
    public PreferredNeeds? Preferred
    {
        get;
        set => field = value == field ? field : Changed(value);
    }

    /// <summary>What the car can take even if it uses one phase only. Null if its maximum is not in doubt.</summary>
    public Power? SurePower
    {
        get;
        set => field = value == field ? field : Changed(value);
    }

    public SessionPlanRow? Plan
    {
        get;
        set => field = Changed(value);
    }

    public DeliveryRow? Delivery
    {
        get;
        set
        {
            field = Changed(value);
            FixedLoad = value is { IsUnresponsive: true } ? value.UpperBound() : null;
        }
    }

    /// <summary>What a silent or refusing charger may be drawing. Null for one that can be steered.</summary>
    public Schedule? FixedLoad { get; private set; }

    /// <summary>Null once the live state has let the session go.</summary>
    public Tree? Tree { get; set; }

    public string Id => Record.SessionId;

    public string ChargerId => Record.ChargerId ?? "";

    public string FeederId => Record.FeederId ?? "";

    public DateTimeOffset Arrival => Record.Arrival.GetValueOrDefault();

    public bool IsEnded => Record.EndedAt is not null;

    public Power MaxPower => Record.MaxPower.GetValueOrDefault();

    public Power MinPower => Record.MinPower.GetValueOrDefault();

    /// <summary>As stated or preferred. Null leaves it to the forecast.</summary>
    public DateTimeOffset? Departure => Record.Departure ?? Preferred?.Departure;

    /// <summary>As stated or preferred. Null leaves it to the forecast.</summary>
    public Energy? MinEnergy => Record.MinEnergy ?? Preferred?.MinEnergy;

    public Energy? MaxEnergy => Record.MaxEnergy;

    /// <summary>A higher priority gets its minimum energy before a lower one gets any.</summary>
    public int Priority => Record.Priority ?? Preferred?.Priority ?? 0;

    /// <summary>Whether the car may not wake after a pause.</summary>
    public bool NeverPause => Record.NeverPause ?? Preferred?.NeverPause ?? false;

    /// <summary>Whether the car is to charge as soon as the limits allow, at any price.</summary>
    public bool ChargeNow => Record.ChargeNow ?? false;

    /// <summary>The newest energy reading, plausible or not.</summary>
    public Reading<Energy>? EnergyReading => Reading.Of(Record.DeliveredAt, Record.Delivered);

    /// <summary>The newest power reading, plausible or not.</summary>
    public Reading<Power>? PowerReading => Reading.Of(Record.MeasuredPowerAt, Record.MeasuredPower);

    /// <summary>The newest state of charge, in per cent.</summary>
    public Reading<double>? StateOfCharge => Reading.Of(Record.SocPercentAt, Record.SocPercent);

    /// <summary>The setpoints that were in force since the arrival, and from now on the latest.</summary>
    public Schedule Followed => Delivery?.Followed ?? Schedule.Empty;

    /// <summary>The schedule that the last plan gave it, or null if it has had none.</summary>
    public Schedule? Planned => Plan?.Schedule;

    /// <summary>What the last plan had learned from the readings.</summary>
    public MeterState? Meter => Plan?.Meter;

    /// <summary>Whether the last reading that was planned with lay above the setpoint.</summary>
    public bool IsOverdrawing => Meter is { IsOverdrawing: true };

    /// <summary>Takes in what the preferences and the charger's registration add to the record.</summary>
    /// <param name="zone">That of the preferred departures.</param>
    public void Resolve(Preferences preferences, IReadOnlyDictionary<string, ChargerRecord> chargers, DateTimeZone zone)
    {
        Preferred = preferences.For(Record, zone);

        // A session at its charger's whole rating has not said what the car itself can take.
        var charger = Record.ConfirmsSetpoints == true ? chargers.GetValueOrDefault(ChargerId) : null;
        SurePower = charger is not null && charger.MaxPower == MaxPower ? charger.OnePhasePower() : null;
    }

    /// <summary>A copy that later changes do not reach. It shares the rows, and is reused until one changes.</summary>
    public LiveSession Snapshot()
    {
        if (_snapshot is null)
        {
            _snapshot = (LiveSession)MemberwiseClone();
            _snapshot.Tree = null;
        }

        return _snapshot;
    }

    /// <summary>
    /// Whether the setpoints up to a time gave other energy than planned, which calls for a new plan.
    /// </summary>
    public bool HasMissedPlan(DeliveryRow delivery, DateTimeOffset until)
    {
        if (Plan is not { } plan || until - plan.PlannedAt <= LateAfter)
        {
            return false;
        }

        var planned = plan.Schedule.EnergyBetween(plan.PlannedAt, until);
        return planned != delivery.Followed.EnergyBetween(plan.PlannedAt, until);
    }

    private T Changed<T>(T value)
    {
        _snapshot = null;
        return value;
    }
}
