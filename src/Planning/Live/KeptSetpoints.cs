using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// A car that takes more than it may is not planned until its next reading, and keeps its setpoint. It may obey again
/// at any moment, so the kept setpoints must still fit their feeders together, also after a cut.
/// </summary>
internal static class KeptSetpoints
{
    /// <summary>
    /// By index of session, as much of each kept setpoint as fits beside the chargers that cannot be steered.
    /// </summary>
    public static Dictionary<int, Schedule> Of(LiveInput input, LiveProblem live, PlanInput problem)
    {
        int[] overdrawing = [.. Enumerable.Range(0, live.Needs.Length).Where(IsOverdrawing)];
        if (overdrawing.Length == 0)
        {
            return [];
        }

        var draws = overdrawing.Select(index => live.Needs[index].Fixed).ToHashSet(ReferenceEqualityComparer.Instance);
        PlanInput withoutCars = new(input.Feeders, [], [new(live.Now, overdrawing.Max(Until), 0)])
        {
            FixedLoads = [.. problem.FixedLoads.Where(load => !draws.Contains(load.Power))],
        };
        var fleet = Fleet.Of(withoutCars);
        return overdrawing.ToDictionary(index => index, index => Fit(input.Sessions[index], Until(index), fleet));

        bool IsOverdrawing(int index) => live.Needs[index].Fixed is not null && input.Sessions[index].FixedLoad is null;

        DateTimeOffset Until(int index) => live.Needs[index].Fixed?.Periods[^1].End ?? live.Now;
    }

    private static Schedule Fit(LiveSession session, DateTimeOffset until, Fleet fleet)
    {
        var grid = fleet.Grid;
        var feeder = fleet.Tree.IndexOf(session.FeederId);
        List<PowerPeriod> periods = [];
        foreach (var period in (session.Planned ?? Schedule.Empty).Between(grid.Start(0), until).Periods)
        {
            for (var slot = grid.SlotAt(period.Start); slot < grid.SlotFrom(period.End); slot++)
            {
                var free = new Power(fleet.Capacity.Free(feeder, slot));
                var power = Power.Min(period.Power, free);
                if (power < period.Power && power < session.MinPower)
                {
                    power = Power.Zero;
                }

                var start = Times.Max(period.Start, grid.Start(slot));
                periods.Add(new(start, Times.Min(period.End, grid.End(slot)), power));
            }
        }

        var kept = Schedule.Of([.. periods]);
        fleet.Capacity.Book(feeder, kept);
        return kept;
    }
}
