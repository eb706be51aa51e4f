using Aggregator.Domain;

namespace Aggregator.Studies.Generation;

public static class GeneratedDays
{
    /// <summary>Generated days one after another on the same feeders, each with the next seed.</summary>
    public static PlanInput Create(DayOptions first, int days)
    {
        var all = Enumerable.Range(0, days).Select(Day).ToList();
        return new(
            [.. all[0].Feeders.Select(WithAllBaseLoad)],
            [.. all.SelectMany(SessionsOf)],
            [.. all.SelectMany(day => day.Prices)]
        );

        PlanInput Day(int index) =>
            GeneratedDay.Create(first with { Seed = first.Seed + index, Start = first.Start.AddDays(index) });

        Feeder WithAllBaseLoad(Feeder feeder, int index) =>
            feeder with
            {
                BaseLoad = Schedule.Of([.. all.SelectMany(day => day.Feeders[index].BaseLoad.Periods)]),
            };
    }

    private static IEnumerable<Session> SessionsOf(PlanInput day, int index) =>
        day.Sessions.Select(session => session with { Id = $"day-{index + 1}-{session.Id}" });
}
