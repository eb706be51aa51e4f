using Aggregator.TestSupport;

namespace Aggregator.Formats.Tests;

/// <summary>Plans scenarios of real sessions and prices, and has an independent checker with a linear program judge the files.</summary>
[Trait("Group", "SharedMaterial")]
public class RefereeTests
{
    [Theory]
    [InlineData("", "")]
    [InlineData("--sessions 1000", "")]
    [InlineData("--day 2024-05-11", "")]
    [InlineData("--day 2024-10-26", "")]
    [InlineData("--exact-times", "--slack 1")]
    [InlineData("--headroom 0.2", "--fair")]
    [InlineData("--solar", "--fair")]
    [InlineData("--solar --headroom 0.05", "--fair")]
    public async Task The_checker_finds_no_fault_in_a_plan(string scenario, string check)
    {
        using var folder = new TempFolder();
        await SharedMaterial.RunToolAsync("make-scenario", [folder["in"], .. Words(scenario)]);

        await Cli.SucceedAsync("plan", folder["in"], "--out", folder["out"]);

        var verdict = await SharedMaterial.RunToolAsync(
            "check-plan",
            [folder["in"], folder["out"], "--optimum", .. Words(check)]
        );
        Assert.Matches(@"optimum: cost .*\n0 faults", verdict);
    }

    private static string[] Words(string options) => options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
