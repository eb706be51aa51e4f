namespace Aggregator.FirmwareSimulation;

/// <summary>
/// What physically happens at a charger's connector, second by second. Runs are judged by this alone.
/// </summary>
internal sealed class Outlet(ChargerModel model)
{
    private const double RegisterAtStartWh = 1_250_000;

    private int _secondsOffered;

    public Car? Car { get; set; }

    public double ChargedKwh { get; private set; }

    public double RegisterWh => RegisterAtStartWh + (ChargedKwh * 1000);

    public double Amps { get; private set; }

    public double Kilowatts { get; private set; }

    public bool IsOffering => _secondsOffered > 0;

    public bool IsCarFull => ChargedKwh >= Car?.RoomKwh;

    /// <summary>Counts the second that has passed, and sets the power of the next.</summary>
    /// <param name="limit">Null while the contactor is open.</param>
    public void Tick(ChargeRate? limit)
    {
        ChargedKwh += Kilowatts / 3600;
        var offeredAmps = Car is null || limit is null ? 0 : model.AmpsFor(Car, limit.Value);
        _secondsOffered = offeredAmps > 0 ? _secondsOffered + 1 : 0;
        var draws = _secondsOffered > Car?.WakeSeconds && !IsCarFull;
        Amps = draws ? offeredAmps : 0;
        Kilowatts = draws ? model.KilowattsAt(Car, Amps) : 0;
    }
}
