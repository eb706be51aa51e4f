using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Aggregation.Plans;

/// <summary>The logic of the aggregation worker, without database or clock: which of the trees held need a plan.</summary>
public sealed class TreePlanners(LiveState liveState, LiveSettings settings)
{
    private Dictionary<string, TreePlanner> planners = [];
    private IReadOnlySet<string>? held;

    /// <summary>When the first plan runs out.</summary>
    public DateTimeOffset? NextDue => planners.Values.Min(planner => (DateTimeOffset?)planner.DueAt);

    public PlanTotals Totals => planners.Values.Aggregate(default(PlanTotals), (sum, planner) => sum + planner.Totals);

    /// <param name="roots">The trees that this process holds.</param>
    public void Notice(LiveStateChanges changes, IReadOnlySet<string> roots)
    {
        if (changes.IsReshaped || !ReferenceEquals(roots, held))
        {
            held = roots;
            planners = liveState
                .Forest.Trees.Keys.Where(roots.Contains)
                .ToDictionary(root => root, root => planners.GetValueOrDefault(root) ?? new(liveState, root, settings));
        }

        foreach (var (tree, inTree) in changes.Trees)
        {
            if (inTree.ReplanSince is { } storedAt)
            {
                planners.GetValueOrDefault(tree.RootId)?.CallForPlan(storedAt);
            }
        }
    }

    public List<TreePlanner> Due(DateTimeOffset now) =>
        [.. planners.Values.Where(planner => planner.DueAt <= now).OrderBy(planner => planner.DueAt)];
}
