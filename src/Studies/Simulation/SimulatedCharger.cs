using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Simulation;

/// <summary>
/// A charger during one session. It follows the highest revision that it has accepted, and its car takes all that is
/// offered.
/// </summary>
public sealed class SimulatedCharger
{
    public long Revision { get; private set; }

    /// <summary>What was drawn so far, and what will be unless another setpoint comes.</summary>
    public Schedule Drawn { get; private set; } = Schedule.Empty;

    public static Schedule ScheduleOf(SetpointIssued setpoint) =>
        Schedule.Of([
            .. setpoint.Periods.Select(period => new PowerPeriod(
                period.Start,
                period.End,
                Power.FromKilowatts(period.PowerKw)
            )),
        ]);

    public void Follow(SetpointIssued setpoint, DateTimeOffset now)
    {
        if (setpoint.Revision > Revision)
        {
            Revision = setpoint.Revision;
            Drawn = Drawn.Then(ScheduleOf(setpoint), now);
        }
    }

    public void Unplug(DateTimeOffset now)
    {
        Revision = long.MaxValue;
        Drawn = Drawn.Then(Schedule.Empty, now);
    }

    public Energy Meter(DateTimeOffset now) => Drawn.EnergyBetween(DateTimeOffset.MinValue, now);
}
