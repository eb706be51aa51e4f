using Aggregator.Aggregation;
using Aggregator.Aggregation.Plans;
using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Studies.Simulation;

public sealed class SimulatedAggregation(MemoryStore store, LiveSettings settings) : SimulatedWorker(store)
{
    protected override IEnumerable<bool> Run(LiveState liveState)
    {
        TreePlanners planners = new(liveState, settings);
        Histories? histories = null;
        while (true)
        {
            planners.Notice(Refresh(liveState), Roots);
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
