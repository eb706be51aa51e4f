using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

/// <summary>Cells as the model's values. Each reader gives null for a cell at fault, and records the fault.</summary>
public static class Cells
{
    // Far above anything real, and low enough for sums in milliwatts and millijoules not to overflow.
    public const double MostCarKw = 1e5;
    public const double MostCarKwh = 1e6;
    public const double MostFeederKw = 1e8;
    public const double MostPrice = 1e9;

    public static NumberColumn Numbers(this Table table, string name, Quantity quantity) =>
        new(table.Get(name), quantity);

    public static NumberColumn? OptionalNumbers(this Table table, string name, Quantity quantity) =>
        table.Find(name) is { } column ? new(column, quantity) : null;

    /// <param name="rowOf">The ids so far. The new one is added.</param>
    public static string? UniqueId(this Column column, int row, Dictionary<string, int> rowOf)
    {
        var id = column.Id(row).ToString();
        if (id != "" && rowOf.TryAdd(id, row))
        {
            return id;
        }

        column.Fault(
            row,
            id == ""
                ? "an id is needed here."
                : $"{FileFault.Quote(id)} is already the id in line {column.Table.Line(rowOf[id])}."
        );
        return null;
    }

    public static string? OptionalId(this Column column, int row) =>
        column.IsBlank(row) ? null : column.Id(row).ToString();

    public static int? OptionalWholeNumber(this NumberColumn column, int row)
    {
        var number = column.Between(row, -int.MaxValue, int.MaxValue, isRequired: false);
        if (number is { } value && !double.IsInteger(value))
        {
            column.Column.Fault(row, $"{FileFault.Quote(column.Column[row])} is not a whole number.");
            return null;
        }

        return (int?)number;
    }

    public static bool? OptionalYesOrNo(this Column column, int row)
    {
        switch (column[row].ToString().ToLowerInvariant())
        {
            case var _ when column.IsBlank(row):
                return null;
            case "true" or "yes" or "y" or "x" or "1" or "1.0" or "wahr" or "ja" or "sann" or "waar" or "vrai":
                return true;
            case "false" or "no" or "n" or "0" or "0.0" or "falsch" or "nein" or "nei" or "usann" or "onwaar" or "faux":
                return false;
            default:
                column.Fault(row, $"{FileFault.Quote(column[row])} is neither true nor false.");
                return null;
        }
    }

    public static double? Between(this NumberColumn column, int row, double least, double most, bool isRequired = true)
    {
        var number = isRequired ? column.Required(row) : column.Optional(row);
        if (number < least || number > most)
        {
            var problem =
                number < 0 && least == 0 ? "must not be negative" : $"is out of range: the largest size is {most:F0}";
            column.Column.Fault(row, $"{FileFault.Quote(column.Column[row])} {problem}.");
            return null;
        }

        return number;
    }

    public static Power? FeederPower(this NumberColumn column, int row, bool isRequired) =>
        column.Between(row, -MostFeederKw, MostFeederKw, isRequired) is { } kilowatts
            ? Power.FromKilowatts(kilowatts)
            : null;

    /// <summary>The reader of a table's <c>start</c> and <c>end</c>, to the nearest second.</summary>
    public static Func<int, (DateTimeOffset Start, DateTimeOffset End)?> Periods(
        this Table table,
        Column? series = null
    )
    {
        var start = table.Get("start");
        var end = table.Get("end");
        table.DropTotals(start);
        var periods = new PeriodColumns(new TimeColumn(start), new TimeColumn(end), series);
        return row =>
        {
            if (periods.Read(row) is not (var opens, { } closes))
            {
                return null;
            }

            var from = Seconds.Nearest(opens);
            var to = Seconds.Nearest(closes);
            if (to <= from)
            {
                end.Fault(row, $"the end, {Seconds.Text(to)}, is not after the start, {Seconds.Text(from)}.");
                return null;
            }

            return (from, to);
        };
    }

    public static CsvWriter Kilowatts(this CsvWriter csv, Power? power) => csv.Millionths(power?.Milliwatts);

    public static CsvWriter KilowattHours(this CsvWriter csv, Energy energy) =>
        csv.Millionths((long)Math.Round(energy.Millijoules / 3600.0));

    private static bool IsBlank(this Column column, int row) => column[row].IsEmpty || Column.MeansNothing(column[row]);
}
