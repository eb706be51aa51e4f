using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;
using Aggregator.Gateways.Polling;

namespace Aggregator.Gateways.Entsoe;

/// <summary>The <c>Entsoe</c> section of the configuration. It is not a record, lest a log print the token.</summary>
public sealed class EntsoeSettings : ISettings, IValidatableObject
{
    public const string Section = "Entsoe";

    public string? Token { get; init; }

    /// <summary>For each of our zones, the EIC code of its bidding zone.</summary>
    public Dictionary<string, string> Zones { get; init; } = [];

    [Required(ErrorMessage = SecureAddressAttribute.Rule)]
    [SecureAddress]
    public Uri Url { get; init; } = new("https://web-api.tp.entsoe.eu/api");

    [Range(
        typeof(TimeSpan),
        "00:00:00.1",
        "1.00:00:00",
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be above zero and at most a day, such as 00:15:00."
    )]
    public TimeSpan PollInterval { get; init; } = TimeSpan.FromMinutes(15);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        var hasToken = !string.IsNullOrWhiteSpace(Token);
        if (Zones.Count > 0 && !hasToken)
        {
            yield return new("Token is needed to poll the zones.");
        }

        if (Zones.Count == 0 && hasToken)
        {
            yield return new("Zones must name a zone and its EIC code, such as default = 10YNL----------L.");
        }

        foreach (var zone in Zones.Where(zone => zone.Value is not { Length: 16 }))
        {
            yield return new($"Zones:{zone.Key} must be an EIC code of 16 characters, such as 10YNL----------L.");
        }
    }
}
