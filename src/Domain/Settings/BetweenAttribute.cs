using System.ComponentModel.DataAnnotations;

namespace Aggregator.Domain;

/// <summary>A range of numbers, ends included, whose message quotes the value.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class BetweenAttribute(double least, double most) : RangeAttribute(least, most)
{
    protected override ValidationResult? IsValid(object? value, ValidationContext validationContext)
    {
        if (IsValid(value))
        {
            return ValidationResult.Success;
        }

        var name = validationContext.DisplayName;
        return new(FormattableString.Invariant($"{name} must be from {Minimum} to {Maximum}, but is {value}."));
    }
}
