using Aggregator.Domain;
using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>The prices in a publisher's export, in order and without overlap. Gaps stay gaps.</summary>
public sealed record PriceImport(IReadOnlyList<PricePeriod> Prices, ImportLog Log)
{
    private const double MostPrice = 1e9;

    private static readonly string[] Fields =
    [
        "start time",
        "end",
        "period hour",
        "interval",
        "price_per_mwh price",
        "zone area",
    ];

    public IEnumerable<(DateTimeOffset Start, DateTimeOffset End)> Gaps =>
        Prices
            .Zip(Prices.Skip(1), (before, after) => (Start: before.End, End: after.Start))
            .Where(gap => gap.Start < gap.End);

    public static PriceImport Read(byte[] bytes, string file, ImportOptions options)
    {
        if (IsXml(bytes))
        {
            return FromA44(bytes, file, options);
        }

        var table = TableFile.Read(
            bytes,
            file,
            options.Reading,
            PriceWords.IsKnown,
            PriceLayouts.AsRows,
            PriceWords.IsRecord
        );
        return FromTable(table, options);
    }

    private static bool IsXml(ReadOnlySpan<byte> bytes) =>
        bytes.TrimStart<byte>([0xEF, 0xBB, 0xBF, 0xFF, 0xFE, 0, 9, 10, 13, 32]) is [(byte)'<', ..];

    private static PriceImport FromA44(byte[] bytes, string file, ImportOptions options)
    {
        // A resaved document may still declare its first encoding, so the text is decoded like any other.
        var markup = new string(TextDecoder.Decode(bytes, file, options.Reading)).TrimStart();
        if (markup.Contains("<table", StringComparison.OrdinalIgnoreCase))
        {
            throw new BadInputException([
                new FileFault(
                    file,
                    "this is a table in HTML or XML. Open it in a spreadsheet and save it as xlsx or CSV."
                ),
            ]);
        }

        using var text = new StringReader(markup);
        var document = A44Document.Read(text, file, options.Zone);
        if (document.Prices.Count == 0)
        {
            throw new BadInputException([
                new FileFault(file, $"the document holds no prices. {FileFault.Printable(document.Refusal)}".Trim()),
            ]);
        }

        var log = new ImportLog();
        log.Reading("zone", FileFault.Quote(document.Area));
        log.Reading("start, end", "the positions within each period of an ENTSO-E A44 document, in UTC");
        log.Reading(
            "price_per_mwh",
            $"\"price.amount\", in {FileFault.Printable(document.Currency)}, from the main auction"
        );
        var count = document.Prices.Count(price => price.IsEstimate);
        if (count > 0)
        {
            log.Reading("", $"{count} prices are from a secondary auction, as the main one has none for their times");
        }

        return new(document.Prices, log);
    }

    private static PriceImport FromTable(Table table, ImportOptions options)
    {
        var survey = new ColumnSurvey(table, options, Fields);
        var log = new ImportLog();
        log.LeaveOutMalformed(table);
        log.ThrowIfUnusable(table, table.Rows.Count, "price");

        var times = PriceTimes.Find(survey);
        var columns = new PriceColumns(survey, options, times.Columns);
        var conflicts = new PriceConflicts(survey, times, columns);
        var layers = columns
            .Layers(log)
            .ConvertAll(rows => Layer(times.Read(rows, columns.Prices.Column, log), columns.Prices, conflicts, log));
        var prices = PriceLayers.Flatten(layers);
        log.ThrowIfUnusable(table, prices.Count, "price");
        times.Describe(log);
        columns.Describe(log);
        if (layers.Count > 1)
        {
            log.Reading("", "from the main auction, and from a later sequence only where that has none");
        }

        return new(prices, log);
    }

    private static List<PricePeriod> Layer(
        List<RowPeriod> periods,
        NumberColumn column,
        PriceConflicts conflicts,
        ImportLog log
    )
    {
        var table = column.Column.Table;
        List<PricePeriod> prices = [];
        List<(DateTimeOffset Start, int Line)> blanks = [];
        RowPeriod kept = default;
        foreach (var period in periods.OrderBy(period => period.Start))
        {
            var (row, start, end) = period;
            var cell = Column.MeansNothing(column.Column[row]) ? null : column.Optional(row);
            if (cell is not { } price || Math.Abs(price) > MostPrice)
            {
                blanks.Add((start, table.Line(row)));
            }
            else if (prices is not [.., var last] || last.End <= start)
            {
                prices.Add(new(start, end, price));
                kept = period;
            }
            else if (last == new PricePeriod(start, end, price))
            {
                log.LeaveOut(table.Line(row), "that repeat an earlier row");
            }
            else
            {
                conflicts.Report(kept, period, periods);
            }
        }

        var filled = StretchHourlyPrices(prices, [.. blanks.Select(blank => blank.Start)]);
        foreach (var (start, line) in blanks)
        {
            if (filled.Contains(start))
            {
                log.Remark(
                    line,
                    "with no price, in hours that have one only for their first quarter: it holds for the hour"
                );
            }
            else
            {
                log.LeaveOut(line, "with no readable price");
            }
        }

        return prices;
    }

    /// <summary>
    /// SMARD lists hourly prices by the quarter hour, with three blank rows after each. One such hour alone is only a
    /// gap.
    /// </summary>
    private static HashSet<DateTimeOffset> StretchHourlyPrices(List<PricePeriod> prices, HashSet<DateTimeOffset> blanks)
    {
        static DateTimeOffset[] LaterQuarters(DateTimeOffset hour) =>
            [hour.AddMinutes(15), hour.AddMinutes(30), hour.AddMinutes(45)];
        bool IsHourly(int index) =>
            index >= 0
            && index < prices.Count
            && prices[index].Start.Minute == 0
            && LaterQuarters(prices[index].Start).All(blanks.Contains)
            && (index + 1 == prices.Count || prices[index + 1].Start >= prices[index].Start.AddHours(1));

        HashSet<DateTimeOffset> filled = [];
        for (var index = 0; index < prices.Count; index++)
        {
            var isInHourlyRun = IsHourly(index) && (IsHourly(index - 1) || IsHourly(index + 1));
            if (!isInHourlyRun)
            {
                continue;
            }

            prices[index] = prices[index] with { End = prices[index].Start.AddHours(1) };
            filled.UnionWith(LaterQuarters(prices[index].Start));
        }

        return filled;
    }
}
