using Aggregator.Formats;
using Aggregator.Gateways.Ocpp.Profiles;

namespace Aggregator.Gateways.Ocpp;

/// <summary>The <c>Ocpp</c> section of the configuration.</summary>
public sealed class OcppSettings
{
    public const string Section = "Ocpp";

    /// <summary>Who may charge. With no tags, everyone may.</summary>
    public List<string> AllowedTags { get; init; } = [];

    public TimeSpan HeartbeatInterval { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>How long a charger has to answer a call.</summary>
    public TimeSpan CallTimeout { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>Between phase and neutral.</summary>
    public decimal Volts { get; init; } = 230;

    /// <summary>The least current at which an AC car charges.</summary>
    public decimal MinAmps { get; init; } = 6;

    public int StackLevel { get; init; }

    public bool WholeAmps { get; init; }

    public List<ChargerOverride> Chargers { get; init; } = [];

    public bool Allows(string? tag) =>
        AllowedTags.Count == 0 || (tag is not null && AllowedTags.Contains(tag, StringComparer.OrdinalIgnoreCase));

    public ChargerOverride OverrideFor(string chargerId) => Chargers.Find(charger => charger.Id == chargerId) ?? new();

    public IEnumerable<string> Faults()
    {
        (bool Holds, string Fault)[] rules =
        [
            (
                HeartbeatInterval.TotalSeconds is >= 1 and <= 86_400,
                "HeartbeatInterval must be from a second to a day, such as 00:05:00."
            ),
            (
                CallTimeout.TotalSeconds is > 0 and <= 600,
                "CallTimeout must be above zero and at most ten minutes, such as 00:00:15."
            ),
            (Volts is >= 100 and <= 1000, "Volts must be from 100 to 1000."),
            (MinAmps is >= 0 and <= 80, "MinAmps must be from 0 to 80."),
            (StackLevel >= 0, "StackLevel must not be negative."),
            (Chargers.TrueForAll(charger => !string.IsNullOrEmpty(charger.Id)), "Chargers must each have an Id."),
            (
                Chargers.TrueForAll(charger => charger.MaxPeriods is not < 1),
                "Chargers must not have a MaxPeriods below 1."
            ),
            (
                Chargers.TrueForAll(charger => charger.StackLevel is not < 0),
                "Chargers must not have a negative StackLevel."
            ),
            (
                Chargers.TrueForAll(charger => charger.Unit is null or RateUnit.A or RateUnit.W),
                "Chargers must have A or W as their Unit."
            ),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => $"{Section}:{rule.Fault}");
    }
}

/// <summary>Corrections for one charger that does not do what it says it does.</summary>
public sealed class ChargerOverride
{
    public string? Id { get; init; }

    public RateUnit? Unit { get; init; }

    public int? MaxPeriods { get; init; }

    public int? StackLevel { get; init; }

    public bool? WholeAmps { get; init; }

    public bool? DirectCurrent { get; init; }
}
