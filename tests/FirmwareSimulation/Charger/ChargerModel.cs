namespace Aggregator.FirmwareSimulation;

/// <summary>The hardware of a charger with one connector, and how its firmware came from the factory.</summary>
/// <param name="Phases">Null for direct current.</param>
public sealed record ChargerModel(string Id, double RatingKw, int? Phases, double MaxAmps)
{
    public const double GridVolts = 230;

    // IEC 61851 cannot signal less to an AC car.
    private const double LeastAmps = 6;

    public Habits Habits { get; init; }

    public bool SpeaksOcpp201 { get; init; }

    public int SampleSeconds { get; init; } = 60;

    public TimeSpan ClockLag { get; init; }

    /// <summary>From the open socket to the boot notification.</summary>
    public TimeSpan BootDelay { get; init; }

    /// <summary>Of a frame, in either direction.</summary>
    public TimeSpan Latency { get; init; }

    /// <summary>Whether it has any of these habits.</summary>
    public bool Has(Habits habits) => (Habits & habits) != 0;

    /// <summary>
    /// The current that a car with room in its battery draws on each of its phases, or from a DC outlet.
    /// </summary>
    public double AmpsFor(Car car, ChargeRate limit)
    {
        var amps = Math.Min(limit.Amps, Math.Min(MaxAmps, car.MaxAmps));
        if (Phases is not { } wired)
        {
            return Math.Min(amps, Math.Min(limit.Watts, RatingKw * 1000) / car.BatteryVolts);
        }

        // As libocpp's convert_intermediate_into_schedule: watts become amperes by the profile's number of phases,
        // whatever the car uses.
        amps = Math.Min(amps, limit.Watts / (GridVolts * Math.Min(limit.Phases, wired)));
        return amps < LeastAmps ? 0 : amps;
    }

    /// <summary>Zero for direct current.</summary>
    public int PhasesUsedBy(Car car) => Math.Min(Phases ?? 0, car.Phases);

    public double KilowattsAt(Car car, double amps) =>
        amps * (Phases is null ? car.BatteryVolts : GridVolts * PhasesUsedBy(car)) / 1000;
}
