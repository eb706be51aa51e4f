using Aggregator.Contracts;

namespace Aggregator.Formats.Bids;

/// <summary>A bid as tables. The streams are left open.</summary>
public static class BidCsv
{
    /// <summary>A row for each slot, with a column for each profile.</summary>
    public static void WriteSlots(BidPublished bid, Stream stream) =>
        WriteColumns(
            bid,
            stream,
            [
                ("forecast_per_mwh", bid.ForecastPerMwh),
                ("baseline_kw", bid.BaselineKw),
                ("min_kw", bid.Envelope.MinKw),
                ("max_kw", bid.Envelope.MaxKw),
                ("min_cumulative_kwh", bid.Envelope.MinCumulativeKwh),
                ("max_cumulative_kwh", bid.Envelope.MaxCumulativeKwh),
                .. bid.Profiles.Select(profile => ($"{profile.Name}_kw", profile.PowerKw)),
            ]
        );

    /// <summary>One profile as a position file.</summary>
    public static void WritePosition(BidPublished bid, BidProfile profile, Stream stream) =>
        WriteColumns(bid, stream, [("power_kw", profile.PowerKw)]);

    /// <summary>A row for each point of each curve.</summary>
    public static void WriteCurves(BidPublished bid, Stream stream)
    {
        using var csv = new CsvWriter(stream, "start", "end", "price_per_mwh", "power_kw");
        foreach (var (start, points) in bid.Curves)
        {
            foreach (var point in points)
            {
                csv.Time(start)
                    .Time(start.AddMinutes(bid.SlotMinutes))
                    .Number(point.PricePerMwh)
                    .Number(point.PowerKw)
                    .EndRow();
            }
        }
    }

    private static void WriteColumns(
        BidPublished bid,
        Stream stream,
        (string Name, IReadOnlyList<double> Values)[] columns
    )
    {
        using var csv = new CsvWriter(stream, ["start", "end", .. columns.Select(column => column.Name)]);
        for (var slot = 0; slot < bid.BaselineKw.Count; slot++)
        {
            csv.Time(bid.Start.AddMinutes(slot * bid.SlotMinutes))
                .Time(bid.Start.AddMinutes((slot + 1) * bid.SlotMinutes));
            foreach (var (_, values) in columns)
            {
                csv.Number(values[slot]);
            }

            csv.EndRow();
        }
    }
}
