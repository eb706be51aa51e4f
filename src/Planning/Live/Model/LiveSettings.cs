using NodaTime;

namespace Aggregator.Planning.Live;

/// <summary>The operator's choices, in a shape that binds to the configuration section <c>Planning</c>.</summary>
public sealed record LiveSettings
{
    /// <summary>Scales the room held for cars that have not arrived. With 0 the plan is for the cars present alone.</summary>
    public double Reserve { get; init; } = 1;

    /// <summary>What a kWh that a driver goes without is taken to cost, where the departure or the energy is a forecast.</summary>
    public double? UnmetCost { get; init; }

    /// <summary>What each start of a car's charging is taken to cost, in the currency of the prices.</summary>
    public double StartCost { get; init; }

    /// <summary>How far a plan looks ahead, at least.</summary>
    public double HorizonHours { get; init; } = 48;

    /// <summary>The stay of a car that names no departure, at a charger with no history.</summary>
    public double DefaultStayHours { get; init; } = 8;

    /// <summary>The need of a car that names none, at a charger with no history.</summary>
    public double DefaultEnergyKwh { get; init; } = 20;

    /// <summary>The price assumed while none at all is known.</summary>
    public double DefaultPricePerMwh { get; init; } = 100;

    /// <summary>The IANA time zone in which drivers and prices keep their daily habits.</summary>
    public string TimeZone { get; init; } = "Europe/Berlin";

    public static bool IsZone(string id) => DateTimeZoneProviders.Tzdb.GetZoneOrNull(id) is not null;

    public DateTimeZone Zone() => DateTimeZoneProviders.Tzdb[TimeZone];

    /// <summary>One sentence for each setting that is out of range.</summary>
    public IEnumerable<string> Faults()
    {
        (string Name, double Value, double Least, double Most)[] ranges =
        [
            (nameof(Reserve), Reserve, 0, 100),
            (nameof(UnmetCost), UnmetCost ?? 0, 0, 1e6),
            (nameof(StartCost), StartCost, 0, 1e6),
            (nameof(HorizonHours), HorizonHours, 1, 336),
            (nameof(DefaultStayHours), DefaultStayHours, 0.25, 336),
            (nameof(DefaultEnergyKwh), DefaultEnergyKwh, 0, 10_000),
            (nameof(DefaultPricePerMwh), DefaultPricePerMwh, -1e6, 1e6),
        ];
        foreach (
            var (name, value, least, most) in ranges.Where(range =>
                !(range.Value >= range.Least && range.Value <= range.Most)
            )
        )
        {
            yield return FormattableString.Invariant($"{name} must be from {least} to {most}, but is {value}.");
        }

        if (!IsZone(TimeZone))
        {
            yield return $"{nameof(TimeZone)} must be an IANA time zone such as Europe/Berlin, but is '{TimeZone}'.";
        }
    }
}
