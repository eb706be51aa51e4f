using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Aggregator.Gateways.Tests.Firmware;

public sealed class FirmwareSimulationTests
{
    private static readonly string[] WithChargersThatIgnoreLimits = ["--count", "15", "--habits", "IgnoresLimits"];

    [Fact]
    public async Task With_habits_mixed_in_overloads_end_and_cars_get_their_energy()
    {
        var (exitCode, output) = await SimulateAsync("--count", "50");

        Assert.True(exitCode == 0, output);
        Assert.Contains("50 seeds, 0 failed", output, StringComparison.Ordinal);
        Assert.Matches(@"each habit on at least [1-9]\d", output);
        Assert.Matches(@"\n[1-9]\d* seeds with an overload", output);
        Assert.Matches(@"[1-9]\d cars on a free feeder", output);
    }

    [Theory]
    [InlineData("hide-readings", "overload")]
    [InlineData("understate-ratings", "energy")]
    public async Task A_falsified_gateway_is_caught(string sabotage, string check)
    {
        var (exitCode, output) = await SimulateAsync([.. WithChargersThatIgnoreLimits, "--sabotage", sabotage]);

        Assert.Equal(1, exitCode);
        Assert.Contains($"by {check}", output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_same_seeds_pass_with_the_gateway_as_it_is()
    {
        var (exitCode, output) = await SimulateAsync(WithChargersThatIgnoreLimits);

        Assert.True(exitCode == 0, output);
    }

    [Fact]
    public async Task A_seed_replays_frame_for_frame()
    {
        var (_, first) = await SimulateAsync("--seed", "7", "--count", "1");
        var (_, second) = await SimulateAsync("--seed", "7", "--count", "1");

        Assert.Contains("SetChargingProfile", first, StringComparison.Ordinal);
        Assert.Equal(WithoutCallIds(first), WithoutCallIds(second));
    }

    private static string WithoutCallIds(string output) => Regex.Replace(output, "\"[0-9a-f-]{36}\"", "");

    private static async Task<(int ExitCode, string Output)> SimulateAsync(params string[] arguments)
    {
        var program = Path.Combine(AppContext.BaseDirectory, "Aggregator.FirmwareSimulation");
        await using var child = new ChildProcess(new ProcessStartInfo(program, arguments));
        var exitCode = await child.WaitForExitAsync();
        return (exitCode, child.Output + child.Log);
    }
}
