using Aggregator.Domain;
using NodaTime;

namespace Aggregator.Market;

/// <summary>The market team's choices, in a shape that binds to the configuration section <c>Market</c>.</summary>
public sealed record MarketSettings : ISettings
{
    public const string Section = "Market";

    public const int MostProfiles = 200;

    /// <summary>Whether the service builds bids. It follows positions either way.</summary>
    public bool BuildBids { get; init; } = true;

    /// <summary>The size of the exclusive group, at most.</summary>
    [Between(1, MostProfiles)]
    public int Profiles { get; init; } = 24;

    /// <summary>The least time between two builds of a zone's bids.</summary>
    [Between(0, 86_400)]
    public double IntervalSeconds { get; init; } = 10;

    /// <summary>
    /// The IANA time zone of the delivery day. The coupled European auction keeps Central European time in every
    /// country.
    /// </summary>
    [IanaZone]
    public string TimeZone { get; init; } = "Europe/Berlin";

    public NordPoolSettings NordPool { get; init; } = new();

    public DateTimeZone Zone() => DateTimeZoneProviders.Tzdb[TimeZone];
}
