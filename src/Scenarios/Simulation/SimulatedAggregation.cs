using Aggregator.Aggregation;
using Aggregator.Aggregation.Plans;
using Aggregator.Planning.Live;
using Aggregator.Storage.Mirrors;

namespace Aggregator.Scenarios.Simulation;

internal sealed class SimulatedAggregation(MemoryStore store, LiveSettings settings) : SimulatedWorker(store)
{
    protected override IEnumerable<bool> Run(Mirror mirror)
    {
        TreePlanners planners = new(mirror, settings);
        Histories? histories = null;
        while (true)
        {
            planners.Notice(Refresh(mirror), Roots);
            var due = planners.Due(Now);
            foreach (var planner in due)
            {
                histories = Now < histories?.StaleAt ? histories : Store.LoadHistories(Now, settings);
                var batch = planner.Plan(histories, Now);
                yield return true;
                Store.Commit(batch);
                yield return true;
            }

            DueAt = planners.NextDue;
            yield return due.Count > 0;
        }
    }
}
