namespace Aggregator.FirmwareSimulation;

/// <summary>
/// A car on a free feeder must get 95% of what it could: of what it would have taken with no limit at all. A feeder is
/// free if, whenever this car wants power, it can carry the ratings of all chargers whose cars do.
/// </summary>
internal sealed class EnergyCheck(Circuit circuit, Firmware charger)
{
    private const double LeastShare = 0.95;

    private double _couldKwh;
    private bool _wasFree = true;

    /// <summary>What the car got of what it could. Null if its feeder was not free, or its charger failed it.</summary>
    public double? Share =>
        _wasFree && _couldKwh > 0 && !charger.HasFailedCar ? charger.Outlet.ChargedKwh / _couldKwh : null;

    public string? Violation =>
        Share < LeastShare
            ? $"The car at {charger.Model.Id} got {charger.Outlet.ChargedKwh:0.00} of {_couldKwh:0.00} kWh "
                + $"on a free feeder ({charger.Model.Habits})."
            : null;

    public void Tick()
    {
        if (charger.Outlet.Car is not { } car)
        {
            return;
        }

        var unlimitedKw = charger.Model.KilowattsAt(car, charger.Model.AmpsFor(car, ChargeRate.Unlimited));
        _couldKwh = Math.Min(car.RoomKwh, _couldKwh + (unlimitedKw / 3600));
        if (_wasFree && charger.HasHungryCar)
        {
            _wasFree = circuit.Chargers.Sum(other => other.HasHungryCar ? other.Model.RatingKw : 0) <= circuit.LimitKw;
        }
    }
}
