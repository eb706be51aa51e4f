using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>Minimum energy that a session does not get. With no bottleneck feeder, its stay is too short.</summary>
internal sealed record Shortfall(string SessionId, Energy Missing, string? BottleneckFeederId);

/// <param name="Schedules">One for each session of the input, in its order.</param>
/// <param name="Shortfalls">Those of real sessions.</param>
internal sealed record Plan(IReadOnlyList<Schedule> Schedules, IReadOnlyList<Shortfall> Shortfalls);
