using Aggregator.Gateways.Polling;

namespace Aggregator.Gateways.Entsoe;

/// <summary>The <c>Entsoe</c> section of the configuration. It is not a record, lest a log print the token.</summary>
public sealed class EntsoeSettings
{
    public const string Section = "Entsoe";

    public string? Token { get; init; }

    /// <summary>For each of our zones, the EIC code of its bidding zone.</summary>
    public Dictionary<string, string> Zones { get; init; } = [];

    public Uri Url { get; init; } = new("https://web-api.tp.entsoe.eu/api");

    public TimeSpan PollInterval { get; init; } = TimeSpan.FromMinutes(15);

    public IEnumerable<string> Faults()
    {
        (bool Holds, string Fault)[] rules =
        [
            (Zones.Count == 0 || !string.IsNullOrWhiteSpace(Token), "Token is needed to poll the zones."),
            (
                Zones.Count > 0 || string.IsNullOrWhiteSpace(Token),
                "Zones must name a zone and its EIC code, such as default = 10YNL----------L."
            ),
            (
                Zones.Values.All(area => area is { Length: 16 }),
                "Zones must each have an EIC code of 16 characters, such as 10YNL----------L."
            ),
            (OutsideHttp.IsFitForSecrets(Url), $"Url {OutsideHttp.AddressRule}"),
            (
                PollInterval.TotalSeconds is >= 0.1 and <= 86_400,
                "PollInterval must be above zero and at most a day, such as 00:15:00."
            ),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => $"{Section}:{rule.Fault}");
    }
}
