using Aggregator.Formats.Scenarios;
using Aggregator.TestSupport;

namespace Aggregator.Formats.Tests;

/// <summary>Replays four weeks of a real garage, and has an independent checker judge what was drawn.</summary>
[Trait("Group", "SharedMaterial")]
public class RealCalendarTests
{
    [Fact]
    public async Task Drivers_who_state_nothing_get_their_energy_for_less_than_under_equal_shares()
    {
        using var folder = new TempFolder();
        await SharedMaterial.RunToolAsync("make-site", folder["in"]);

        await Cli.SucceedAsync(
            "replay",
            folder["in"],
            "--history",
            folder["in/past"],
            "--stated",
            "none",
            "--out",
            folder["out"]
        );

        Assert.StartsWith("0 faults", await SharedMaterial.RunToolAsync("check-plan", folder["in"], folder["out"]));
        var needKwh = ScenarioFolder.Read(folder["in"]).Sessions.Sum(session => session.MinEnergy.KilowattHours);
        var saving = Cli.Summary(folder["out"]).GetProperty("saving");
        var allowedKwh = saving.GetProperty("equalSharesShortfallKwh").GetDouble() + (0.005 * needKwh);
        Assert.InRange(saving.GetProperty("shortfallKwh").GetDouble(), 0, allowedKwh);
        Assert.InRange(saving.GetProperty("percent").GetDouble(), 4, 100);
    }
}
