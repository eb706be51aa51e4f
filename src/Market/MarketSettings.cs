using Aggregator.Planning.Live;
using NodaTime;

namespace Aggregator.Market;

/// <summary>The market team's choices, in a shape that binds to the configuration section <c>Market</c>.</summary>
public sealed record MarketSettings
{
    public const string Section = "Market";

    public const int MostProfiles = 200;

    /// <summary>Whether the service builds bids. It follows positions either way.</summary>
    public bool BuildBids { get; init; } = true;

    /// <summary>The size of the exclusive group, at most.</summary>
    public int Profiles { get; init; } = 24;

    /// <summary>The least time between two builds of a zone's bids.</summary>
    public double IntervalSeconds { get; init; } = 10;

    /// <summary>The IANA time zone of the delivery day. The coupled European auction keeps Central European time in every country.</summary>
    public string TimeZone { get; init; } = "Europe/Berlin";

    public NordPoolSettings NordPool { get; init; } = new();

    public DateTimeZone Zone() => DateTimeZoneProviders.Tzdb[TimeZone];

    /// <summary>One sentence for each setting that is out of range.</summary>
    public IEnumerable<string> Faults()
    {
        if (Profiles is < 1 or > MostProfiles)
        {
            yield return $"{nameof(Profiles)} must be from 1 to {MostProfiles}, but is {Profiles}.";
        }

        if (IntervalSeconds is not (>= 0 and <= 86_400))
        {
            yield return $"{nameof(IntervalSeconds)} must be from 0 to 86400.";
        }

        if (!LiveSettings.IsZone(TimeZone))
        {
            yield return $"{nameof(TimeZone)} must be an IANA time zone such as Europe/Berlin, but is '{TimeZone}'.";
        }

        foreach (var fault in NordPool.Faults())
        {
            yield return $"{nameof(NordPool)}:{fault}";
        }
    }
}
