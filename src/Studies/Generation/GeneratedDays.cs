using Aggregator.Domain;

namespace Aggregator.Studies.Generation;

public static class GeneratedDays
{
    /// <summary>Generated days one after another on the same feeders, each with the next seed.</summary>
    public static PlanInput Create(DayOptions first, int days)
    {
        List<PlanInput> all =
        [
            .. Enumerable
                .Range(0, days)
                .Select(day =>
                    GeneratedDay.Create(first with { Seed = first.Seed + day, Start = first.Start.AddDays(day) })
                ),
        ];
        return new(
            [
                .. all[0]
                    .Feeders.Select(
                        (feeder, index) =>
                            feeder with
                            {
                                BaseLoad = Schedule.Of([.. all.SelectMany(day => day.Feeders[index].BaseLoad.Periods)]),
                            }
                    ),
            ],
            [
                .. all.SelectMany(
                    (day, index) =>
                        day.Sessions.Select(session => session with { Id = $"day-{index + 1}-{session.Id}" })
                ),
            ],
            [.. all.SelectMany(day => day.Prices)]
        );
    }
}
