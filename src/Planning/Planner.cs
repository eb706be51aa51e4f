namespace Aggregator.Planning;

internal static class Planner
{
    public static Plan Plan(PlanInput input) => throw new NotImplementedException();
}
