using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Aggregation.Plans;

/// <summary>
/// The logic of the aggregation worker, without database or clock: which of the trees held need a plan.
/// </summary>
public sealed class TreePlanners(LiveState liveState, LiveSettings settings)
{
    private Dictionary<string, TreePlanner> _planners = [];
    private IReadOnlySet<string>? _held;

    /// <summary>When the first plan runs out.</summary>
    public DateTimeOffset? NextDue => _planners.Values.Min(planner => (DateTimeOffset?)planner.DueAt);

    public PlanTotals Totals => _planners.Values.Aggregate(default(PlanTotals), (sum, planner) => sum + planner.Totals);

    /// <param name="roots">The trees that this process holds.</param>
    public void Notice(LiveStateChanges changes, IReadOnlySet<string> roots)
    {
        if (changes.IsReshaped || !ReferenceEquals(roots, _held))
        {
            _held = roots;
            _planners = liveState
                .Forest.Trees.Keys.Where(roots.Contains)
                .ToDictionary(
                    root => root,
                    root => _planners.GetValueOrDefault(root) ?? new(liveState, root, settings)
                );
        }

        foreach (var (tree, inTree) in changes.Trees)
        {
            if (inTree.ReplanSince is { } storedAt)
            {
                _planners.GetValueOrDefault(tree.RootId)?.CallForPlan(storedAt);
            }
        }
    }

    public List<TreePlanner> Due(DateTimeOffset now) =>
        [.. _planners.Values.Where(planner => planner.DueAt <= now).OrderBy(planner => planner.DueAt)];
}
