using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;

namespace Aggregator.Messaging;

/// <summary>It is not a record, lest a log print the password in the address.</summary>
public sealed class BusSettings : ISettings, IValidatableObject
{
    /// <summary>The address of RabbitMQ, or null for a bus within the process.</summary>
    public string? Broker { get; init; }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (Broker is not null && !IsAmqpAddress(Broker))
        {
            yield return new(
                "Broker must look like amqp://user:password@host:5672/vhost, or amqps:// for TLS, "
                    + "with special characters percent-encoded."
            );
        }
    }

    private static bool IsAmqpAddress(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var address)
        && address is { Scheme: "amqp" or "amqps", Host.Length: > 0, Segments.Length: <= 2 };
}
