using Aggregator.Domain;
using NodaTime;

namespace Aggregator.Planning.Live;

/// <summary>The operator's choices, in a shape that binds to the configuration section <c>Planning</c>.</summary>
public sealed record LiveSettings : ISettings
{
    public const double MostReserve = 100;
    public const double MostCost = 1e6;

    /// <summary>
    /// Scales the room held for cars that have not arrived. With 0 the plan is for the cars present alone.
    /// </summary>
    [Between(0, MostReserve)]
    public double Reserve { get; init; } = 1;

    /// <summary>
    /// What a kWh that a driver goes without is taken to cost, where the departure or the energy is a forecast.
    /// </summary>
    [Between(0, MostCost)]
    public double? UnmetCost { get; init; }

    /// <summary>What each start of a car's charging is taken to cost, in the currency of the prices.</summary>
    [Between(0, MostCost)]
    public double StartCost { get; init; }

    /// <summary>How far a plan looks ahead, at least.</summary>
    [Between(1, 336)]
    public double HorizonHours { get; init; } = 48;

    /// <summary>The stay of a car that names no departure, at a charger with no history.</summary>
    [Between(0.25, 336)]
    public double DefaultStayHours { get; init; } = 8;

    /// <summary>The need of a car that names none, at a charger with no history.</summary>
    [Between(0, 10_000)]
    public double DefaultEnergyKwh { get; init; } = 20;

    /// <summary>The price assumed while none at all is known.</summary>
    [Between(-1e6, 1e6)]
    public double DefaultPricePerMwh { get; init; } = 100;

    /// <summary>The IANA time zone in which drivers and prices keep their daily habits.</summary>
    [IanaZone]
    public string TimeZone { get; init; } = "Europe/Berlin";

    public static bool IsZone(string id) => DateTimeZoneProviders.Tzdb.GetZoneOrNull(id) is not null;

    public DateTimeZone Zone() => DateTimeZoneProviders.Tzdb[TimeZone];
}
