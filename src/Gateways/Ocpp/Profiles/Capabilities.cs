namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>The unit of a profile's limits, named as on the wire: amperes on each phase, or watts in all.</summary>
public enum RateUnit
{
    A,
    W,
}

/// <summary>What a charger says that it supports. Null is what it did not say.</summary>
public sealed record Capabilities(
    RateUnit? OnlyUnit = null,
    int? MaxPeriods = null,
    int? MaxStackLevel = null,
    int? Connectors = null
)
{
    /// <summary>Reads a list such as <c>Current,Power</c> or <c>A</c>.</summary>
    public static RateUnit? OnlyUnitOf(string? list)
    {
        var names = (list ?? "").ToUpperInvariant().Split([',', ' ', ';'], StringSplitOptions.RemoveEmptyEntries);
        return (names.Any(name => name is "A" or "CURRENT"), names.Any(name => name is "W" or "POWER")) switch
        {
            (true, false) => RateUnit.A,
            (false, true) => RateUnit.W,
            _ => null,
        };
    }
}
