namespace Aggregator.FirmwareSimulation;

/// <summary>
/// No overload may last past the first reading that could show it, while a car that could make room still draws. It
/// knows only the power that flows, the readings that were sent and the setpoints that were published.
/// </summary>
internal sealed class OverloadCheck(Circuit circuit, SimulatedSite site)
{
    /// <summary>For a reading to arrive, and a few calls to go out and be answered over a slow link.</summary>
    public const int ReactionSeconds = 10;

    // A charger sold as 11 kW passes 11.04.
    private const double ToleranceKw = 0.1;

    private DateTimeOffset? _overloadedSince;
    private int _secondsShown;

    public string? Violation { get; private set; }

    public int OverloadedSeconds { get; private set; }

    /// <summary>The longest that an overload lasted after it was shown, while room could be made.</summary>
    public int LongestShownSeconds { get; private set; }

    public void Tick(DateTimeOffset now)
    {
        var flowingKw = circuit.Chargers.Sum(charger => charger.Outlet.Kilowatts);
        if (!IsOverLimit(flowingKw))
        {
            _overloadedSince = null;
            _secondsShown = 0;
            return;
        }

        _overloadedSince ??= now;
        OverloadedSeconds++;
        var isShown = IsOverLimit(circuit.Chargers.Sum(KnowableKw));
        _secondsShown = isShown && circuit.Chargers.Exists(CanMakeRoom) ? _secondsShown + 1 : 0;
        LongestShownSeconds = Math.Max(LongestShownSeconds, _secondsShown);
        if (_secondsShown > ReactionSeconds)
        {
            Violation ??=
                $"At {now:T} {flowingKw:0.0#} kW flow through {circuit.Id}, whose limit is {circuit.LimitKw:0.0#} kW, "
                + $"{ReactionSeconds} s after that could be known. {HabitsOfThoseOverSetpoint()}";
        }
    }

    private static bool CanMakeRoom(Firmware charger) =>
        charger.Outlet.Kilowatts > 0 && charger.Uplink.IsOnline && !charger.Model.Has(Habits.IgnoresLimits);

    private bool IsOverLimit(double kilowatts) => kilowatts > circuit.LimitKw + ToleranceKw;

    /// <summary>
    /// A draw within its setpoint needs no reading. Any more needs one that was taken during the overload.
    /// </summary>
    private double KnowableKw(Firmware charger)
    {
        var readKw = charger.Shown.From >= _overloadedSince ? charger.Shown.Kilowatts : 0;
        return Math.Min(charger.Outlet.Kilowatts, Math.Max(readKw, site.SetpointKw(charger.Model.Id)));
    }

    private string HabitsOfThoseOverSetpoint() =>
        string.Join(
            " ",
            circuit
                .Chargers.Where(charger => charger.Outlet.Kilowatts > site.SetpointKw(charger.Model.Id) + ToleranceKw)
                .Select(charger => $"{charger.Model.Id} is over its setpoint ({charger.Model.Habits}).")
        );
}
