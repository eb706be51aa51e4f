using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Polling;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>One grid operator's server, under <c>OpenAdr:name</c> in the configuration. It is not a record, lest a log print the secret.</summary>
public sealed class OpenAdrSettings
{
    public const string Section = "OpenAdr";

    public Uri? Url { get; init; }

    public string Version { get; init; } = "3.1";

    public string? ClientId { get; init; }

    public string? ClientSecret { get; init; }

    public Uri? TokenUrl { get; init; }

    public string? Scope { get; init; }

    public string? ProgramId { get; init; }

    public TimeSpan PollInterval { get; init; } = TimeSpan.FromMinutes(1);

    public List<TargetMapping> Targets { get; init; } = [];

    /// <summary>The zone that takes this server's prices. Without one they are not used.</summary>
    public string? PriceZone { get; init; }

    public bool Is31 => Version.StartsWith("3.1", StringComparison.Ordinal);

    public IEnumerable<string> Faults(string name)
    {
        (bool Holds, string Fault)[] rules =
        [
            (OutsideHttp.IsFitForSecrets(Url), $"Url {OutsideHttp.AddressRule}"),
            (TokenUrl is null || OutsideHttp.IsFitForSecrets(TokenUrl), $"TokenUrl {OutsideHttp.AddressRule}"),
            (Version is "3.0" or "3.0.1" or "3.1" or "3.1.0", "Version must be 3.0.1 or 3.1."),
            (
                !string.IsNullOrEmpty(ClientId) && !string.IsNullOrEmpty(ClientSecret),
                "ClientId and ClientSecret are both needed."
            ),
            (
                PollInterval.TotalSeconds is >= 0.1 and <= 3600,
                "PollInterval must be above zero and at most an hour, such as 00:01:00."
            ),
            (
                Targets.Count > 0 || PriceZone is not null,
                "Targets or PriceZone must be given, or nothing would be used."
            ),
            (
                Targets.TrueForAll(target => !string.IsNullOrEmpty(target.FeederId)),
                "Targets must each have a FeederId."
            ),
            (
                Targets.TrueForAll(target => target.FallbackKw is >= 0 and <= StatedLimits.FeederKw),
                "Targets must each have a FallbackKw of 0 or more: the limit for when the server cannot be reached."
            ),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => $"{Section}:{name}:{rule.Fault}");
    }
}

/// <summary>The feeder that one of the operator's targets stands for.</summary>
public sealed class TargetMapping
{
    /// <summary>Without one, the feeder takes only the events that have no targets.</summary>
    public string? Target { get; init; }

    /// <summary>In OpenADR 3.0.1, the type of target to look in. Without one, every type.</summary>
    public string? Type { get; init; }

    public string FeederId { get; init; } = "";

    public double? FallbackKw { get; init; }

    /// <summary>An event without targets is for everyone in its program.</summary>
    public bool Takes(GridEvent gridEvent) =>
        gridEvent.Targets.Count == 0
        || gridEvent.Targets.Any(target => target.Value == Target && (Type ?? target.Type) == (target.Type ?? Type));
}
