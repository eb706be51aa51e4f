using Aggregator.Formats.Scenarios;

namespace Aggregator.Formats.Tests;

public class SessionColumnTests
{
    private const string Stay = "car,street,2026-01-16T18:00Z,2026-01-16T21:00Z,11,5";

    [Theory]
    [InlineData("007,'=tag,2,TRUE", "007", "=tag", 2, true)]
    [InlineData("box,,-1.0,no", "box", "none", -1, false)]
    [InlineData(",NA,,", "none", "none", 0, false)]
    public void Charger_driver_priority_and_never_pause_are_read_and_written_back(
        string cells,
        string charger,
        string driver,
        int priority,
        bool neverPause
    )
    {
        using var street = With(cells);

        var input = street.Read();
        ScenarioFolder.Write(street.Out, input);

        var session = Assert.Single(input.Sessions);
        Assert.Equal((charger, driver), (session.ChargerId ?? "none", session.DriverId ?? "none"));
        Assert.Equal((priority, neverPause), (session.Priority, session.NeverPause));
        Assert.Equal(input.Sessions, ScenarioFolder.Read(street.Out).Sessions);
    }

    [Theory]
    [InlineData(",,1.5,", "(priority): \"1.5\" is not a whole number")]
    [InlineData(",,high,", "(priority): \"high\" is not a number")]
    [InlineData(",,1e12,", "(priority): \"1e12\" is out of range")]
    [InlineData(",,,maybe", "(never_pause): \"maybe\" is neither true nor false")]
    public void A_cell_that_means_nothing_there_is_a_fault(string cells, string told)
    {
        using var street = With(cells);

        Assert.Contains(told, Assert.Single(street.Faults()).ToString());
    }

    private static Street With(string cells) =>
        new(
            (
                "sessions.csv",
                $"{Street.SessionsHeader.TrimEnd()},charger_id,driver_id,priority,never_pause\n{Stay},{cells}\n"
            )
        );
}
