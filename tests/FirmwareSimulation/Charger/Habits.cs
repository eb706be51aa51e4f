namespace Aggregator.FirmwareSimulation;

/// <summary>What chargers in the field do, beside or against the protocol. Each is a switch on the firmware.</summary>
[Flags]
public enum Habits
{
    None = 0,

    /// <summary>Measures energy and power, but no currents.</summary>
    NoCurrents = 1 << 0,

    /// <summary>Measures nothing but its energy register.</summary>
    RegisterOnly = 1 << 1,

    /// <summary>Refuses every change of its settings.</summary>
    KeepsSettings = 1 << 2,

    /// <summary>Takes limits in amperes only, even for direct current.</summary>
    AmperesOnly = 1 << 3,

    /// <summary>Its clock is minutes or an hour behind, whatever time it is told.</summary>
    SlowClock = 1 << 4,

    /// <summary>Accepts any profile for a transaction, but follows only relative ones.</summary>
    RelativeOnly = 1 << 5,

    /// <summary>Still holds an earlier back office's profiles, at the highest stack level.</summary>
    ForeignProfiles = 1 << 6,

    /// <summary>Accepts profiles and follows none.</summary>
    IgnoresLimits = 1 << 7,

    /// <summary>Loses its connection for some seconds while a car is there.</summary>
    Reconnects = 1 << 8,

    /// <summary>Reconnects, and then says that it is available although its transaction goes on.</summary>
    StrayAvailable = 1 << 9,

    /// <summary>Reboots while a car is there, forgets the transaction, and never stops it.</summary>
    RebootsWithoutStop = 1 << 10,

    /// <summary>Reports a fault, cuts the power, and sends no further reading.</summary>
    Faults = 1 << 11,

    /// <summary>Sends no further reading once it has said that the car takes nothing.</summary>
    SilentWhenFull = 1 << 12,

    /// <summary>Its clock is right, but it stamps in a local time 8 hours behind UTC, without an offset.</summary>
    LocalStamps = 1 << 13,

    /// <summary>Takes seconds to send its boot notification, and starts over if it is called before that.</summary>
    RestartsOnEarlyCall = 1 << 14,

    /// <summary>Sends <c>meterValue</c> as one object, and not as a list.</summary>
    BareMeterValue = 1 << 15,

    /// <summary>Leaves a comma after the last sample of a reading.</summary>
    StrayComma = 1 << 16,

    /// <summary>Speaks OCPP 1.6, and offers no subprotocol.</summary>
    NoSubprotocol = 1 << 17,

    /// <summary>Refuses a profile whose id is installed already.</summary>
    RefusesInstalledId = 1 << 18,

    /// <summary>Is behind a proxy that cuts a connection after a minute without traffic.</summary>
    BehindProxy = 1 << 19,

    /// <summary>Answers no WebSocket ping.</summary>
    NoPong = 1 << 20,

    /// <summary>Reads a time's fraction as three digits, however many there are.</summary>
    ThreeDigitFractions = 1 << 21,

    /// <summary>Comes set to a reading every five minutes.</summary>
    SlowMeter = 1 << 22,

    /// <summary>Its car takes less current than it could give.</summary>
    WeakCar = 1 << 23,

    All = (1 << 24) - 1,
}
