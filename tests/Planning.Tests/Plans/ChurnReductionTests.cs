using Aggregator.Domain;
using Aggregator.Planning.Shaping;

namespace Aggregator.Planning.Tests;

public sealed class ChurnReductionTests
{
    [Theory]
    [InlineData(20, 1)]
    [InlineData(1, 6)]
    public void One_large_car_takes_over_the_moves_of_six_small_ones_if_its_feeder_has_room(double laterKw, int changed)
    {
        Feeder[] feeders =
        [
            Rated(100),
            Rated(20, "garage", Site) with
            {
                Limits = [new(At(0.25), At(0.5), new(Kw(laterKw)))],
            },
        ];
        var small = Enumerable
            .Range(0, 6)
            .Select(car => Stay($"small{car}", 0, 0.5, 2, 0.5) with { Previous = Drawing((0, 0.25, 2)) });
        var large = Stay("large", 0, 0.5, 12, 3, "garage") with { Previous = Drawing((0, 0.25, 12)) };
        var fleet = Fleet.Of(new(feeders, [.. small, large], [new(At(0), At(0.5), 50)]));
        var previous = PreviousPlan.RunsOf(fleet);
        var draft = new DraftPlan(
            fleet,
            [.. Enumerable.Repeat<ReadOnlyMemory<Run>>(new[] { new Run(1, 2, Kw(2)) }, 6), previous[6]]
        );

        Assert.Equal(changed, new ChurnReduction(draft, previous).Gather([0, 1, 2, 3, 4, 5]).Length);
        Assert.Equal(0, Referee.Judge(fleet.Input, draft.Schedules()).ShortKwh);
        Assert.Equal(12, draft.Schedules().Sum(schedule => schedule.KwAt(0.25)));
    }
}
