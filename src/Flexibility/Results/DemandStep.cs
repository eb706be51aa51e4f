namespace Aggregator.Flexibility;

/// <summary>A step of a period's demand curve.</summary>
/// <param name="FromPrice">The step holds from this price up to that of the next.</param>
/// <param name="Energy">What the cheapest profile takes in the period at those prices.</param>
public readonly record struct DemandStep(double FromPrice, Energy Energy);
