using Aggregator.Domain;

namespace Aggregator.Formats.Scenarios;

public static class PricesFile
{
    public static FileLayout Layout { get; } = new("prices", ["start", "end", "price_per_mwh"], []);

    public static List<PricePeriod> Read(Table table, bool mayHaveGaps)
    {
        var rows = Series.Read(table, table.Numbers("price_per_mwh", Quantity.Price), Cells.MostPrice);
        if (table.Faults.Count > 0)
        {
            // A row at fault would show as a gap too, or as stays outside the prices.
            return [];
        }

        if (rows.Count == 0)
        {
            table.Faults.Add(table.HeaderFault("there are no prices below this header."));
        }

        for (var index = 1; index < rows.Count && !mayHaveGaps; index++)
        {
            var from = rows[index - 1].End;
            var to = rows[index].Start;
            if (from < to)
            {
                var problem =
                    $"there is a gap in the prices: those from {Seconds.Text(from)} to {Seconds.Text(to)} are missing.";
                table.Get("start").Fault(rows[index].Row, problem);
            }
        }

        return rows.ConvertAll(row => new PricePeriod(row.Start, row.End, row.Value));
    }

    public static void Write(string path, IEnumerable<PricePeriod> prices)
    {
        using var csv = Layout.Create(path);
        foreach (var price in prices)
        {
            csv.Time(price.Start).Time(price.End).Number(price.PerMwh).EndRow();
        }
    }
}
