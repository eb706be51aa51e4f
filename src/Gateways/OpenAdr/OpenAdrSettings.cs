using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;
using Aggregator.Gateways.Polling;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>
/// One grid operator's server, under <c>OpenAdr:name</c> in the configuration. It is not a record, lest a log print the
/// secret.
/// </summary>
public sealed class OpenAdrSettings : ISettings, IValidatableObject
{
    public const string Section = "OpenAdr";

    [Required(ErrorMessage = SecureAddressAttribute.Rule)]
    [SecureAddress]
    public Uri? Url { get; init; }

    [AllowedValues("3.0", "3.0.1", "3.1", "3.1.0", ErrorMessage = "{0} must be 3.0.1 or 3.1.")]
    public string Version { get; init; } = "3.1";

    [Required(ErrorMessage = "{0} is needed.")]
    public string? ClientId { get; init; }

    [Required(ErrorMessage = "{0} is needed.")]
    public string? ClientSecret { get; init; }

    [SecureAddress]
    public Uri? TokenUrl { get; init; }

    public string? Scope { get; init; }

    public string? ProgramId { get; init; }

    [Range(
        typeof(TimeSpan),
        "00:00:00.1",
        "01:00:00",
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be above zero and at most an hour, such as 00:01:00."
    )]
    public TimeSpan PollInterval { get; init; } = TimeSpan.FromMinutes(1);

    public List<TargetMapping> Targets { get; init; } = [];

    /// <summary>The zone that takes this server's prices. Without one they are not used.</summary>
    public string? PriceZone { get; init; }

    public bool Is31 => Version.StartsWith("3.1", StringComparison.Ordinal);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (Targets.Count == 0 && PriceZone is null)
        {
            yield return new("Targets or PriceZone must be given, or nothing would be used.");
        }
    }
}

/// <summary>The feeder that one of the operator's targets stands for.</summary>
public sealed class TargetMapping : ISettings
{
    /// <summary>Without one, the feeder takes only the events that have no targets.</summary>
    public string? Target { get; init; }

    /// <summary>In OpenADR 3.0.1, the type of target to look in. Without one, every type.</summary>
    public string? Type { get; init; }

    [Required(ErrorMessage = "{0} is needed.")]
    public string FeederId { get; init; } = "";

    [Required(
        ErrorMessage = "{0} is needed. Targets must each have a FallbackKw: "
            + "the limit for when the server cannot be reached."
    )]
    [Between(0, StatedLimits.FeederKw)]
    public double? FallbackKw { get; init; }

    /// <summary>An event without targets is for everyone in its program.</summary>
    public bool Takes(GridEvent gridEvent) =>
        gridEvent.Targets.Count == 0
        || gridEvent.Targets.Any(target => target.Value == Target && (Type ?? target.Type) == (target.Type ?? Type));
}
