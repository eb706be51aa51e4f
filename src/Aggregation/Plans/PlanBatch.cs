using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Aggregation.Plans;

/// <summary>What one run of the planner changed.</summary>
/// <param name="Sessions">The rows to store, those that lower soonest first.</param>
/// <param name="Alerts">The conditions that did not hold at the last plan.</param>
public sealed record PlanBatch(PlanRow Plan, List<SessionPlanRow> Sessions, List<AlertRecord> Alerts)
{
    /// <summary>
    /// Gives rows the revision under which they are stored. The first revision of a batch is its plan's id.
    /// </summary>
    public static void Stamp(IEnumerable<SessionPlanRow> rows, long revision, long planId)
    {
        foreach (var row in rows)
        {
            row.FeedRevision = revision;
            if (row.PlanId == 0)
            {
                row.PlanId = planId;
            }
        }
    }
}

/// <summary>How the sessions of some trees stand after their latest plans.</summary>
public readonly record struct PlanTotals(int Sessions, int ShortSessions, Energy Shortfall)
{
    public static PlanTotals operator +(PlanTotals left, PlanTotals right) =>
        new(left.Sessions + right.Sessions, left.ShortSessions + right.ShortSessions, left.Shortfall + right.Shortfall);
}
