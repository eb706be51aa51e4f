using Aggregator.Formats.Scenarios;
using Aggregator.TestSupport;

namespace Aggregator.Studies.Tests;

public sealed class StartCostCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public StartCostCommandTests()
    {
        var car = Stay("car", 0, 3, 10, 20) with { MinPower = Kw(10) };
        ScenarioFolder.Write(_folder["day"], new([Rated(20)], [car], Hourly(100, 110, 100)));
    }

    [Theory]
    [InlineData("plan", "0", 2.0)]
    [InlineData("plan", "0.5", 2.1)]
    [InlineData("replay", "0", 2.0)]
    [InlineData("replay", "0.5", 2.1)]
    public async Task A_dear_start_makes_a_car_charge_through_a_dearer_hour(
        string command,
        string startCost,
        double cost
    )
    {
        var (status, _, _) = await Commands.RunAsync(
            command,
            _folder["day"],
            "--out",
            _folder["out"],
            "--start-cost",
            startCost
        );

        Assert.Equal(0, status);
        Assert.Equal(cost, (double)Commands.Summary(_folder["out"])["cost"], 0.001);
    }

    [Theory]
    [InlineData("StartCost must be from 0", "--start-cost", "-1")]
    [InlineData("StartCost must be from 0", "--start-cost", "NaN")]
    [InlineData("needs --objective cost", "--start-cost", "1", "--objective", "flatten")]
    public async Task A_start_cost_that_cannot_apply_is_refused(string cause, params string[] options)
    {
        var (status, _, error) = await Commands.RunAsync(["plan", _folder["day"], "--out", _folder["out"], .. options]);

        Assert.NotEqual(0, status);
        Assert.Contains(cause, error, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();
}
