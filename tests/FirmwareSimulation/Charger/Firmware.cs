using System.Text.Json.Nodes;

namespace Aggregator.FirmwareSimulation;

/// <summary>
/// A charger as firmware runs it. It knows the server only by OCPP frames, and lets its car draw what its profiles
/// allow by its own clock.
/// </summary>
internal sealed class Firmware
{
    private static readonly TimeSpan RebootTakes = TimeSpan.FromSeconds(40);

    private readonly EventClock _clock;
    private readonly ChargerSettings _settings;
    private readonly ChargerTime _time;
    private readonly Protocol _protocol;
    private Transaction? _transaction;
    private ConnectorState _state;
    private int _secondsSinceReading;
    private double _leastKwSinceReading;

    public Firmware(ChargerModel model, SimulatedSite site)
    {
        Model = model;
        Outlet = new(model);
        Profiles = new(model);
        _clock = site.Clock;
        _settings = new(model);
        _time = new(model, site.Clock);
        _protocol = model.SpeaksOcpp201
            ? new Protocol201(model, _settings, Profiles)
            : new Protocol16(model, _settings, Profiles);
        Uplink = new(model, _protocol, _time, site) { Answer = Answer, OnOnline = ReportStatusOnline };
    }

    public ChargerModel Model { get; }

    public Outlet Outlet { get; }

    public CompositeSchedule Profiles { get; }

    public Uplink Uplink { get; }

    /// <summary>
    /// The power that the last reading sent has shown, and from when. A register alone shows what was drawn throughout
    /// since the reading before.
    /// </summary>
    public (DateTimeOffset From, double Kilowatts) Shown { get; private set; }

    /// <summary>Whether a fault or a reboot has cut its car off for the rest of the stay.</summary>
    public bool HasFailedCar { get; private set; }

    /// <summary>Whether a car is there that would take power if it were offered.</summary>
    public bool HasHungryCar => Outlet.Car is not null && !Outlet.IsCarFull && !HasFailedCar;

    private long RegisterWh => (long)Outlet.RegisterWh;

    private bool SendsReadings =>
        _transaction is not null
        && !HasFailedCar
        && !(_state == ConnectorState.SuspendedEV && Outlet.IsCarFull && Model.Has(Habits.SilentWhenFull));

    public void PlugIn(Car car)
    {
        Outlet.Car = car;
        Enter(ConnectorState.Preparing);
        _transaction = new(car.Tag, _time.Now);
        Uplink.Calls.Add(_protocol.Start(_transaction, RegisterWh, _time.Stamp));
    }

    public void Unplug()
    {
        Outlet.Car = null;
        if (_transaction is not null)
        {
            Uplink.Calls.Add(_protocol.Stop(_transaction, RegisterWh, _time.Stamp));
        }

        ForgetTransaction();
        Enter(ConnectorState.Available);
    }

    public void Fault()
    {
        HasFailedCar = true;
        Enter(ConnectorState.Faulted);
    }

    /// <summary>The other profiles are in flash memory, and last.</summary>
    public void Reboot()
    {
        HasFailedCar = true;
        ForgetTransaction();
        Uplink.Disconnect(RebootTakes, reboots: true);
        _state = ConnectorState.Preparing;
    }

    /// <summary>One second of the firmware's loop.</summary>
    public void Tick()
    {
        var isLive = _transaction is not null && !HasFailedCar;
        Outlet.Tick(isLive ? Profiles.LimitAt(_time.Now, _transaction.StartedAt) : null);
        _leastKwSinceReading = Math.Min(_leastKwSinceReading, Outlet.Kilowatts);
        if (isLive)
        {
            var suspension = Outlet.IsOffering ? ConnectorState.SuspendedEV : ConnectorState.SuspendedEVSE;
            Enter(Outlet.Kilowatts > 0 ? ConnectorState.Charging : suspension);
        }

        if (SendsReadings && ++_secondsSinceReading >= _settings.SampleSeconds)
        {
            SendReading();
        }

        Uplink.Tick();
    }

    // As MicroOcpp's trackTransaction, which clears a transaction's profiles when it is over.
    private void ForgetTransaction()
    {
        _transaction = null;
        Profiles.Clear(purpose: Purpose.Transaction);
    }

    private void Enter(ConnectorState state)
    {
        if (state != _state)
        {
            _state = state;
            Uplink.Calls.Add(_protocol.Status(state, _transaction, _time.Stamp));
        }
    }

    private void ReportStatusOnline(bool hasBooted)
    {
        var state = !hasBooted && Model.Has(Habits.StrayAvailable) ? ConnectorState.Available : _state;
        Uplink.Calls.Add(_protocol.Status(state, transaction: null, _time.Stamp));
    }

    private void SendReading()
    {
        var isRegisterOnly = _settings.Measurands is [ChargerSettings.Register];
        var shown = isRegisterOnly
            ? (_clock.Now.AddSeconds(-_secondsSinceReading), _leastKwSinceReading)
            : (_clock.Now, Outlet.Kilowatts);
        var reading = _protocol.Reading(_transaction, [.. _settings.Measurands.SelectMany(Measure)], _time.Stamp);
        Uplink.Calls.Add(reading with { IsReading = true, OnSent = () => Shown = shown });
        _secondsSinceReading = 0;
        _leastKwSinceReading = Outlet.Kilowatts;
    }

    private IEnumerable<Sample> Measure(string measurand)
    {
        var amps = Math.Round(Outlet.Amps, 2);
        var phasesInUse = Model.PhasesUsedBy(Outlet.Car);
        return measurand switch
        {
            ChargerSettings.Register => [new(measurand, RegisterWh, "Wh")],
            ChargerSettings.Power => [new(measurand, Math.Round(Outlet.Kilowatts * 1000), "W")],
            _ when Model.Phases is null => [new(measurand, amps, "A")],
            _ => Enumerable
                .Range(1, Model.Phases.Value)
                .Select(phase => new Sample(measurand, phase <= phasesInUse ? amps : 0, "A", $"L{phase}")),
        };
    }

    private object? Answer(string action, JsonNode payload)
    {
        if (action != "SetChargingProfile")
        {
            return _protocol.Answer(action, payload);
        }

        var isSet = Profiles.TrySet(InstalledProfile.Read(payload), _transaction?.Id);
        return new { status = isSet ? "Accepted" : "Rejected" };
    }
}
