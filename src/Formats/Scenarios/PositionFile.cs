using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

public static class PositionFile
{
    private static readonly FileLayout Layout = new("position", ["start", "end", "power_kw"], []);

    /// <summary>The part of a position that lies within the horizon of <paramref name="input"/>.</summary>
    public static IReadOnlyList<PowerPeriod> Read(string path, PlanInput input, ScenarioOptions? options = null)
    {
        var table = Layout.Open(path, options?.Reading ?? new());
        var rows = Series.Read(table, table.Numbers("power_kw", Quantity.Power), Cells.MostFeederKw);
        BadInputException.ThrowIfAny(table.Faults);

        var horizon = $"the span of the prices, {Seconds.Text(input.Start)} to {Seconds.Text(input.End)}";
        var inside = rows.FindAll(row => row.End > input.Start && row.Start < input.End);
        if (inside.Count == 0)
        {
            throw new BadInputException([table.HeaderFault($"no period of the position lies within {horizon}.")]);
        }

        if (rows[0].Start < input.Start || rows[^1].End > input.End)
        {
            table.Options.Note($"{path}: the part of the position outside {horizon}, was left out.");
        }

        return inside.ConvertAll(row => new PowerPeriod(
            Times.Max(row.Start, input.Start),
            Times.Min(row.End, input.End),
            Power.FromKilowatts(row.Value)
        ));
    }
}
