namespace Aggregator.Planning.Live;

internal static class LivePlanner
{
    public static LivePlan Plan(LiveInput input) => throw new NotImplementedException();

    /// <summary>The planning problem as it stands now: what is left of each real session, then the expected ones.</summary>
    public static PlanInput Problem(LiveInput input, DateTimeOffset start, DateTimeOffset end) => throw new NotImplementedException();
}
