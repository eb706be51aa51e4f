namespace Aggregator.Flexibility;

/// <summary>What else bears on a plan besides its objective.</summary>
public sealed record SolveOptions
{
    /// <summary>
    /// A schedule for each car to start from. They are trimmed where they no longer fit, and then changed only as far
    /// as the optimum asks.
    /// </summary>
    public IReadOnlyList<ReadOnlyMemory<Run>>? Previous { get; init; }

    /// <summary>
    /// Targets to follow, in order of time; other slots are free. The sum of the absolute differences is made least,
    /// after limits and drivers and before cost. The slots of one target are priced at their mean.
    /// </summary>
    public IReadOnlyList<Target>? Position { get; init; }

    /// <summary>
    /// Whether a shortfall is shared by raising the smallest share first. It never changes the cost. On by default.
    /// </summary>
    public bool ShareFairly { get; init; } = true;

    /// <summary>
    /// How far, as a fraction, a car may stay below its fair share so that previous schedules can be kept.
    /// </summary>
    public double ShareTolerance { get; init; }

    /// <summary>
    /// Free capacity or need of at most this much is ignored, so that rounding alone changes no previous schedule.
    /// </summary>
    public Energy Tolerance { get; init; }

    internal static SolveOptions Default { get; } = new();

    internal void RequireFit(FlexibilitySet set, string parameter)
    {
        if (Previous is not null && Previous.Count != set.CarCount)
        {
            throw new ArgumentException(
                $"The set has {set.CarCount} cars, but {Previous.Count} previous schedules were given.",
                parameter
            );
        }

        if (ShareTolerance is not (>= 0 and <= 1) || Tolerance < Energy.Zero)
        {
            throw new ArgumentException(
                "A tolerance is negative, or the share tolerance is not from 0 to 1.",
                parameter
            );
        }
    }
}
