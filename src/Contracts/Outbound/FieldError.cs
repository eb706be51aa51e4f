namespace Aggregator.Contracts;

/// <summary>One fault in a message.</summary>
/// <param name="Field">The field's path, such as <c>periods[2].maxKw</c>, or <c>$</c> for the message as a whole.</param>
/// <param name="Reason">What is wrong with it.</param>
public sealed record FieldError(string Field, string Reason);
