using System.ComponentModel.DataAnnotations;
using NodaTime;

namespace Aggregator.Domain;

/// <summary>The id of a time zone in the IANA database.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class IanaZoneAttribute : ValidationAttribute
{
    protected override ValidationResult? IsValid(object? value, ValidationContext validationContext) =>
        value is string id && DateTimeZoneProviders.Tzdb.GetZoneOrNull(id) is not null
            ? ValidationResult.Success
            : new(
                $"{validationContext.DisplayName} must be an IANA time zone such as Europe/Berlin, but is '{value}'."
            );
}
