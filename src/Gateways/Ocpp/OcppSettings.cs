using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Relay;

namespace Aggregator.Gateways.Ocpp;

/// <summary>The <c>Ocpp</c> section of the configuration.</summary>
public sealed class OcppSettings : ISettings
{
    public const string Section = "Ocpp";

    /// <summary>Who may charge. With no tags, everyone may. A new list replaces it while the service runs.</summary>
    public List<string> AllowedTags { get; set; } = [];

    [Range(
        typeof(TimeSpan),
        "00:00:01",
        "1.00:00:00",
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be from a second to a day, such as 00:05:00."
    )]
    public TimeSpan HeartbeatInterval { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>How long a charger has to answer a call.</summary>
    [Range(
        typeof(TimeSpan),
        "00:00:00",
        "00:10:00",
        MinimumIsExclusive = true,
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be above zero and at most ten minutes, such as 00:00:15."
    )]
    public TimeSpan CallTimeout { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>How long a charger that says nothing on a new socket has to boot, before it is called.</summary>
    [Range(
        typeof(TimeSpan),
        "00:00:00",
        "00:10:00",
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be from zero to ten minutes, such as 00:00:30."
    )]
    public TimeSpan BootWait { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How often a WebSocket control frame goes out. Proxies cut a socket after an idle minute.</summary>
    [Range(
        typeof(TimeSpan),
        "00:00:00",
        "01:00:00",
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be from zero, for never, to an hour, such as 00:00:25."
    )]
    public TimeSpan KeepAliveInterval { get; init; } = TimeSpan.FromSeconds(25);

    /// <summary>After how long a silent charger is called, and disconnected unless it answers.</summary>
    [Range(
        typeof(TimeSpan),
        "00:00:01",
        "1.00:00:00",
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be from a second to a day, such as 00:06:00."
    )]
    public TimeSpan SilenceTimeout { get; init; } = TimeSpan.FromMinutes(6);

    /// <summary>What a charger speaks that offers no subprotocol. Without it, such a charger is turned away.</summary>
    [AllowedValues(null, "", "ocpp1.6", "ocpp2.0.1", ErrorMessage = "{0} must be ocpp1.6 or ocpp2.0.1.")]
    public string? AssumedSubprotocol { get; init; }

    /// <summary>Whether to clear a charger's foreign profiles and set its metering.</summary>
    public bool Prepare { get; init; } = true;

    /// <summary>The longest time between readings that preparation leaves as it is.</summary>
    [Range(
        typeof(TimeSpan),
        "00:00:01",
        "01:00:00",
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be from a second to an hour, such as 00:01:00."
    )]
    public TimeSpan MeterInterval { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Whether profiles count from the start of the transaction, and not from a time of day.</summary>
    public bool RelativeProfiles { get; init; }

    /// <summary>Between phase and neutral.</summary>
    [Between(100, 1000)]
    public decimal Volts { get; init; } = 230;

    /// <summary>The least current at which an AC car charges.</summary>
    [Between(0, 80)]
    public decimal MinAmps { get; init; } = 6;

    [Range(0, int.MaxValue, ErrorMessage = "{0} must not be negative.")]
    public int StackLevel { get; init; }

    public bool WholeAmps { get; init; }

    public List<ChargerOverride> Chargers { get; init; } = [];

    /// <summary>The back offices that chargers are relayed to, by name.</summary>
    public Dictionary<string, UpstreamSettings> Upstreams { get; init; } = new(StringComparer.OrdinalIgnoreCase);

    public bool Allows(string? tag)
    {
        var tags = AllowedTags;
        return tags.Count == 0 || (tag is not null && tags.Contains(tag, StringComparer.OrdinalIgnoreCase));
    }

    public ChargerOverride OverrideFor(string chargerId) => Chargers.Find(charger => charger.Id == chargerId) ?? new();
}

/// <summary>Corrections for one charger that does not do what it says it does.</summary>
public sealed class ChargerOverride : ISettings
{
    [Required(ErrorMessage = "{0} is needed.")]
    public string? Id { get; init; }

    [AllowedValues(null, RateUnit.A, RateUnit.W, ErrorMessage = "{0} must be A or W.")]
    public RateUnit? Unit { get; init; }

    [Range(1, int.MaxValue, ErrorMessage = "{0} must be at least 1.")]
    public int? MaxPeriods { get; init; }

    [Range(0, int.MaxValue, ErrorMessage = "{0} must not be negative.")]
    public int? StackLevel { get; init; }

    public bool? WholeAmps { get; init; }

    public bool? DirectCurrent { get; init; }

    public bool? Prepare { get; init; }

    public bool? RelativeProfiles { get; init; }
}
