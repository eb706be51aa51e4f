namespace Aggregator.Studies.Generation;

/// <summary>What a generated day looks like. The same options always give the same day.</summary>
public sealed record DayOptions
{
    public int Sessions { get; init; } = 200;

    /// <summary>
    /// Chooses the cars and the prices. Days with equal <see cref="Sessions"/> and <see cref="Headroom"/> share their
    /// feeders.
    /// </summary>
    public int Seed { get; init; } = 1;

    /// <summary>
    /// Noon, as the drivers see it. The day runs for 24 hours from here, so that it holds one whole night.
    /// </summary>
    public DateTimeOffset Start { get; init; } = new(2026, 1, 15, 12, 0, 0, TimeSpan.Zero);

    /// <summary>
    /// The energy that the root can carry to the cars between 18:00 and 07:00, over what they need on an average day.
    /// At 2 the limits shape the plan and hardly anyone goes short; at 1 many do.
    /// </summary>
    public double Headroom { get; init; } = 2;

    /// <summary>Whether stays start and end on any second. Otherwise they keep to the quarter hours.</summary>
    public bool ExactTimes { get; init; }
}
