using System.Runtime.InteropServices;
using Aggregator.Domain;

namespace Aggregator.Formats.Scenarios;

internal static class LimitsFile
{
    public static FileLayout Layout { get; } = new("limits", ["feeder_id", "start", "end", "max_kw"], ["min_kw"]);

    public static Dictionary<string, List<LimitPeriod>> Read(Table table, FeederIds ids)
    {
        var feeders = ids.In(table.Get("feeder_id"));
        var periods = table.Periods(table.Get("feeder_id"));
        var upper = table.Numbers("max_kw", Quantity.Power);
        var lower = table.OptionalNumbers("min_kw", Quantity.Power);
        Dictionary<string, List<LimitPeriod>> byFeeder = [];
        foreach (var row in table.Rows)
        {
            var feeder = feeders(row);
            var period = periods(row);
            var max = upper.FeederPower(row, isRequired: false);
            var min = lower?.FeederPower(row, isRequired: false);
            if (feeder is not null && period is var (start, end))
            {
                ref var limits = ref CollectionsMarshal.GetValueRefOrAddDefault(byFeeder, feeder, out _);
                limits ??= [];
                limits.Add(new(start, end, new(max, min)));
            }
        }

        return byFeeder;
    }

    public static void Write(string path, IEnumerable<Feeder> feeders)
    {
        using var csv = Layout.Create(path);
        foreach (var feeder in feeders)
        {
            foreach (var limit in feeder.Limits)
            {
                csv.Text(feeder.Id)
                    .Time(limit.Start)
                    .Time(limit.End)
                    .Kilowatts(limit.Bounds.Max)
                    .Kilowatts(limit.Bounds.Min)
                    .EndRow();
            }
        }
    }
}
