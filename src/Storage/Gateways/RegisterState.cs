namespace Aggregator.Storage;

/// <summary>A value of an energy register, as the charger gave it, and when.</summary>
public sealed record RegisterValue(double Wh, DateTimeOffset At);

/// <summary>How far behind their arrival the stamps of a transaction's readings are.</summary>
/// <param name="Lag">Of the latest readings, and of all that came since <paramref name="Since"/>.</param>
/// <param name="Error">
/// The last lag that lasted. A queue's lag shrinks as it drains, so one that lasts is the clock's.
/// </param>
public sealed record ClockState(TimeSpan Lag, DateTimeOffset Since, TimeSpan Error);

/// <summary>The watts that a car drew for each ampere that it was offered.</summary>
public sealed record CurrentSample(double Amps, double WattsPerAmp);

/// <summary>What readings have shown of the power that an ampere in a profile gives.</summary>
public sealed record ConversionState
{
    /// <summary>Over all phases. Null until a reading has shown it.</summary>
    public double? WattsPerAmp { get; init; }

    /// <summary>When that last changed the profile. Earlier readings were taken under other currents.</summary>
    public DateTimeOffset? ChangedAt { get; init; }

    public CurrentSample? LastSample { get; init; }

    /// <summary>For meters without power: the session's energy from which the next sample is taken.</summary>
    public RegisterValue? MeanFrom { get; init; }
}

/// <summary>Why a connector with a transaction gives no power, though it may be offered some.</summary>
public enum StandstillCause
{
    SuspendedByCar,
    OutOfOrder,
    Finishing,
}

/// <summary>A charger reports a status once, and it holds until the next or until the meter contradicts it.</summary>
public sealed record Standstill(StandstillCause Cause, DateTimeOffset Since);

/// <summary>What a transaction's meter readings and statuses have added up to so far.</summary>
public sealed record RegisterState
{
    public double DeliveredWh { get; init; }

    public RegisterValue? Start { get; init; }

    /// <summary>The start value has not arrived, and the first value that did stands in for it.</summary>
    public bool IsStartAssumed { get; init; }

    /// <summary>The last sample that was believed, or null before the first.</summary>
    public RegisterValue? Last { get; init; }

    /// <summary>The charger's own stamp on <see cref="Last"/>.</summary>
    public DateTimeOffset? LastStamp { get; init; }

    /// <summary>
    /// A sample that does not follow on from the last. It is believed only if the next one follows on from it.
    /// </summary>
    public RegisterValue? Suspect { get; init; }

    /// <summary>The register before the last step, where that step fits only if the charger's clock is off.</summary>
    public double? DoubtedFromWh { get; init; }

    public RegisterValue? Stop { get; init; }

    /// <summary>Real watt hours per watt hour of a sample: not 1 where the charger mislabels its unit.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>
    /// The samples count from the session's start, while the start and stop values count from the meter's.
    /// </summary>
    public bool IsRelative { get; init; }

    public ClockState? Clock { get; init; }

    public ConversionState? Conversion { get; init; }

    public Standstill? Standstill { get; init; }

    /// <summary>
    /// When the charger last began to withhold power that was on offer, as it does between two profiles.
    /// </summary>
    public DateTimeOffset? WithheldAt { get; init; }

    /// <summary>When the charger last showed that the transaction still runs, by the service's clock.</summary>
    public DateTimeOffset? HeardAt { get; init; }

    /// <summary>The time between the last two values of the register.</summary>
    public TimeSpan? Interval { get; init; }

    /// <summary>It was found under way, so it may be following any profile until it accepts a setpoint.</summary>
    public bool IsFoundRunning { get; init; }

    public double? PowerW { get; init; }

    public DateTimeOffset? PowerStamp { get; init; }

    /// <summary>The least energy that the power samples imply, to check the register's unit against.</summary>
    public double ImpliedWh { get; init; }
}
