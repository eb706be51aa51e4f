using System.Runtime.InteropServices;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

internal static class BaseLoadFile
{
    public static FileLayout Layout { get; } = new("base_load", ["feeder_id", "start", "end", "load_kw"], []);

    public static Dictionary<string, Schedule> Read(Table table, FeederIds ids)
    {
        var feeders = ids.In(table.Get("feeder_id"));
        var periods = table.Periods(table.Get("feeder_id"));
        var loads = table.Numbers("load_kw", Quantity.Power);
        var starts = table.Get("start");
        Dictionary<string, List<SeriesRow>> byFeeder = [];
        foreach (var row in table.Rows)
        {
            var feeder = feeders(row);
            var period = periods(row);
            var load = loads.Between(row, -Cells.MostFeederKw, Cells.MostFeederKw, isRequired: period is not null);
            if (feeder is not null && period is var (start, end) && load is { } kilowatts)
            {
                ref var rows = ref CollectionsMarshal.GetValueRefOrAddDefault(byFeeder, feeder, out _);
                rows ??= [];
                rows.Add(new(row, start, end, kilowatts));
            }
        }

        return byFeeder.ToDictionary(feeder => feeder.Key, feeder => ToSchedule(Series.InOrder(feeder.Value, starts)));
    }

    public static void Write(string path, IEnumerable<Feeder> feeders)
    {
        using var csv = Layout.Create(path);
        foreach (var feeder in feeders)
        {
            foreach (var period in feeder.BaseLoad.Periods)
            {
                csv.Text(feeder.Id).Time(period.Start).Time(period.End).Kilowatts(period.Power).EndRow();
            }
        }
    }

    private static Schedule ToSchedule(List<SeriesRow> rows) =>
        Schedule.Of(
            CollectionsMarshal.AsSpan(
                rows.ConvertAll(row => new PowerPeriod(row.Start, row.End, Power.FromKilowatts(row.Value)))
            )
        );
}
