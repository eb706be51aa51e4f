using Aggregator.FaultSimulation;

namespace Aggregator.Dispatch.Tests.Simulation;

public sealed class FaultSimulationTests
{
    public static TheoryData<string> MutationKinds => [.. Mutations.Kinds.Keys];

    [Fact]
    public void No_seed_has_an_avoidable_overload_and_each_ends_on_its_plan()
    {
        var reports = Enumerable.Range(1, 150).Select(seed => FaultRun.Of(seed)).ToList();

        Assert.All(reports, report => Assert.True(report.Violation is null, $"Seed {report.Seed}: {report.Violation}"));
        Assert.Contains(reports, report => report is { HeldBack: > 0, Retries: > 0, Crashes: > 0 });
    }

    [Theory]
    [MemberData(nameof(MutationKinds))]
    public void Breaking_the_rule_on_purpose_is_caught_as_an_overload(string kind) =>
        Assert.Contains(
            Enumerable.Range(1, 1000).Select(seed => FaultRun.Of(seed, Mutations.Kinds[kind]).Violation),
            violation => violation?.Contains("kW of headroom", StringComparison.Ordinal) == true
        );

    [Fact]
    public void A_seed_replays_event_for_event()
    {
        List<string> first = [],
            second = [];

        FaultRun.Of(7, log: first.Add);
        FaultRun.Of(7, log: second.Add);

        Assert.Contains(first, line => line.Contains("issued", StringComparison.Ordinal));
        Assert.Equal(first, second);
    }
}
