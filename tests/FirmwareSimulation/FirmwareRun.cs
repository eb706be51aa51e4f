using Aggregator.Contracts;

namespace Aggregator.FirmwareSimulation;

/// <param name="Violations">Each begins with the name of its check.</param>
/// <param name="Shares">What each car on a free feeder got of what it could.</param>
internal sealed record FirmwareReport(int Seed, List<string> Violations, List<double> Shares, List<ChargerModel> Models)
{
    public int Setpoints { get; init; }

    public int OverloadedSeconds { get; init; }

    public int LongestShownSeconds { get; init; }
}

/// <summary>One seeded run of simulated chargers in closed loop with the service.</summary>
internal sealed class FirmwareRun
{
    private readonly EventClock _clock;
    private readonly List<Firmware> _chargers;
    private readonly List<OverloadCheck> _overloadChecks;
    private readonly List<EnergyCheck> _energyChecks;
    private readonly Action<string>? _log;

    private FirmwareRun(SimulatedSite site, List<Circuit> circuits)
    {
        _clock = site.Clock;
        _log = site.Log;
        _chargers = [.. circuits.SelectMany(circuit => circuit.Chargers)];
        _overloadChecks = [.. circuits.Select(circuit => new OverloadCheck(circuit, site))];
        _energyChecks =
        [
            .. circuits.SelectMany(
                circuit => circuit.Chargers,
                (circuit, charger) => new EnergyCheck(circuit, charger)
            ),
        ];
    }

    /// <param name="sabotage">Falsifies the gateway's messages, to show that a check notices.</param>
    /// <param name="log">Gets a line for each frame, message, setpoint, alert and change of power.</param>
    public static async Task<FirmwareReport> RunAsync(
        int seed,
        Habits habits,
        Func<InboundMessage, InboundMessage> sabotage,
        Action<string>? log
    )
    {
        EventClock clock = new(FirmwareScenario.Start);
        FirmwareScenario scenario = new(seed, habits);
        Action<string>? timedLog = log is null ? null : line => log($"{clock.Now:HH:mm:ss.fff} {line}");
        using SimulatedSite site = new(clock, scenario.Settings(), sabotage, timedLog);
        FirmwareRun run = new(site, scenario.Schedule(site));
        run._chargers.ForEach(charger => log?.Invoke(charger.Model.ToString()));
        run.Tick();
        await clock.RunUntilAsync(FirmwareScenario.End);
        var shares = run._energyChecks.Select(check => check.Share).OfType<double>();
        return new(seed, [.. run.Violations()], [.. shares], [.. scenario.Models])
        {
            Setpoints = site.SetpointCount,
            OverloadedSeconds = run._overloadChecks.Sum(check => check.OverloadedSeconds),
            LongestShownSeconds = run._overloadChecks.Max(check => check.LongestShownSeconds),
        };
    }

    private static IEnumerable<string> Named(string check, IEnumerable<string?> violations) =>
        violations.OfType<string>().Select(violation => $"{check}: {violation}");

    private IEnumerable<string> Violations() =>
        [
            .. Named("overload", _overloadChecks.Select(check => check.Violation)),
            .. Named("energy", _energyChecks.Select(check => check.Violation)),
            .. Named("connection", _chargers.Select(charger => charger.Uplink.Complaint)),
        ];

    private void Tick()
    {
        foreach (var charger in _chargers)
        {
            var before = charger.Outlet.Kilowatts;
            charger.Tick();
            if (charger.Outlet.Kilowatts != before)
            {
                _log?.Invoke($"{charger.Model.Id} draws {charger.Outlet.Kilowatts:0.00} kW");
            }
        }

        _overloadChecks.ForEach(check => check.Tick(_clock.Now));
        _energyChecks.ForEach(check => check.Tick());
        _clock.After(TimeSpan.FromSeconds(1), Tick);
    }
}
