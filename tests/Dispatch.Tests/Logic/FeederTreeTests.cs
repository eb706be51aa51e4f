using Aggregator.Domain;

namespace Aggregator.Dispatch.Tests.Logic;

public sealed class FeederTreeTests
{
    private static readonly Feeder[] Registered =
    [
        new("garage", "street"),
        new("street", "north"),
        new("north", null),
        new("lane", "north"),
        new("south", null),
        new("orphan", "unknown"),
        new("below-orphan", "orphan"),
        new("loop-a", "loop-b"),
        new("loop-b", "loop-a"),
        new("below-loop", "loop-b"),
    ];

    [Fact]
    public void Only_feeders_that_lead_to_a_root_are_numbered()
    {
        var tree = FeederTree.AllowingStrays(Registered);

        Assert.Equal(["north", "street", "garage", "lane", "south"], tree.Feeders.Select(feeder => feeder.Id));
        Assert.Equal([FeederTree.None, 0, 1, 0, FeederTree.None], tree.Parents);
        Assert.Equal([4, 3, 3, 4, 5], tree.Ends);
        Assert.Equal(
            [
                [0, 4],
                [1, 3],
                [2],
            ],
            tree.Levels()
        );
        Assert.Equal("north", tree.RootOf("garage").Id);
    }

    [Fact]
    public void A_feeder_that_hangs_too_deep_is_a_stray()
    {
        var tree = FeederTree.AllowingStrays(Registered, maxDepth: 2);

        Assert.Equal(["north", "street", "lane", "south"], tree.Feeders.Select(feeder => feeder.Id));
    }

    [Fact]
    public void Walks_by_id_reach_strays_and_go_round_a_cycle_once()
    {
        var tree = FeederTree.AllowingStrays(Registered);
        var parents = Registered.ToDictionary(feeder => feeder.Id, feeder => feeder.ParentId);

        Assert.Equal(["orphan", "below-orphan"], tree.AtAndBelow("orphan"));
        Assert.Equal(["loop-a", "loop-b", "below-loop"], tree.AtAndBelow("loop-a"));
        Assert.Equal(["below-loop", "loop-b", "loop-a"], FeederTree.PathUp("below-loop", parents.GetValueOrDefault));
        Assert.Equal(["orphan", "unknown"], FeederTree.PathUp("orphan", parents.GetValueOrDefault));
    }

    [Fact]
    public void A_tree_to_plan_refuses_a_stray_by_name()
    {
        var refusal = Assert.Throws<ArgumentException>(() => new FeederTree(Registered));

        Assert.Contains("'orphan'", refusal.Message, StringComparison.Ordinal);
    }
}
