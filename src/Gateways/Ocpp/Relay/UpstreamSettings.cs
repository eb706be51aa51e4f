using System.ComponentModel.DataAnnotations;
using System.Text;
using Aggregator.Domain;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// One back office, under <c>Ocpp:Upstreams:name</c>. It is not a record, lest a log print a password.
/// </summary>
public sealed class UpstreamSettings : ISettings, IValidatableObject
{
    /// <summary>The address without a charger's id.</summary>
    public Uri? Url { get; init; }

    /// <summary>For every charger that has none in <see cref="Passwords"/>. Without it, each gives its own.</summary>
    public string? Password { get; init; }

    public Dictionary<string, string> Passwords { get; init; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>How long a charger's call waits for the back office, before it is answered in its place.</summary>
    [Range(
        typeof(TimeSpan),
        "00:00:00.1",
        "00:01:00",
        ParseLimitsInInvariantCulture = true,
        ErrorMessage = "{0} must be above zero and at most a minute, such as 00:00:08."
    )]
    public TimeSpan AnswerTimeout { get; init; } = TimeSpan.FromSeconds(8);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (Url is not { IsAbsoluteUri: true } url || !(url.Scheme == "wss" || (url.Scheme == "ws" && url.IsLoopback)))
        {
            yield return new("Url must be a wss address, or a ws one on loopback.");
        }
        else if (url.UserInfo.Length > 0)
        {
            yield return new("Url must hold no user or password. Give the password as Password.");
        }
    }

    internal byte[] PasswordFor(string chargerId, byte[] chargersOwn) =>
        (Passwords.GetValueOrDefault(chargerId) ?? Password) is { } given ? Encoding.UTF8.GetBytes(given) : chargersOwn;
}
