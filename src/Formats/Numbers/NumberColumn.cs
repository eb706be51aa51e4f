using System.Runtime.CompilerServices;

namespace Aggregator.Formats;

/// <summary>Reads a column's numbers in kW, kWh, currency per MWh or hours, whatever their decimal mark and unit.</summary>
public sealed class NumberColumn
{
    private readonly Quantity quantity;
    private readonly Lazy<List<DecimalMark>> evidence;
    private readonly Lazy<DecimalMark?> mark;
    private bool hasNotedNothing;

    /// <param name="unit">The unit, where it is known from elsewhere than the header.</param>
    public NumberColumn(Column column, Quantity quantity, Unit? unit = null)
    {
        (Column, this.quantity) = (column, quantity);
        var (named, labelled) = (
            Units.Find(column.Header, quantity),
            column.UnitLabel == "" ? null : Units.Find(column.UnitLabel, quantity)
        );
        if (named is not null && labelled is not null && named != labelled)
        {
            column.HeaderFault($"the header says {named.Name}, but the row below it says {labelled.Name}.");
        }

        StatedUnit = unit ?? labelled ?? named;
        evidence = new(() =>
            [.. column.Table.Rows.Select(row => EvidenceOf(column[row])).OfType<DecimalMark>().Distinct()]
        );
        mark = new(FindMark);
        column.Table.NumberColumns.Add(this);
    }

    public Column Column { get; }

    public Unit? StatedUnit { get; }

    /// <summary>Null for a cell that is empty or at fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double? Optional(int row)
    {
        var cell = Column[row];
        if (cell.IsEmpty)
        {
            return null;
        }

        var isPlain = NumberText.TryParsePlain(cell, out var value, out var written, out var mightBeGrouped);
        var isDecimal = !mightBeGrouped || MarkFor(written) == (written == '.' ? DecimalMark.Point : DecimalMark.Comma);
        return isPlain && isDecimal ? value * (StatedUnit?.Factor ?? 1) : Unusual(row);
    }

    /// <summary>Null for a cell at fault, which an empty one is.</summary>
    public double? Required(int row)
    {
        if (Column[row].IsEmpty || Column.MeansNothing(Column[row]))
        {
            Column.Fault(row, "a number is needed here.");
            return null;
        }

        return Optional(row);
    }

    private static bool IsCurrency(string unit) =>
        unit is "€" or "£" or "$" or "kr" or "EUR" or "GBP" or "USD" or "CHF" or "NOK" or "SEK" or "DKK";

    private static DecimalMark? EvidenceOf(ReadOnlySpan<char> cell) =>
        !NumberText.TryParsePlain(cell, out _, out var written, out var mightBeGrouped)
            ? (cell.IsEmpty ? null : NumberText.Parse(cell).Evidence)
        : mightBeGrouped || written == '\0' ? null
        : written == '.' ? DecimalMark.Point
        : DecimalMark.Comma;

    /// <summary>The decimal mark by which to read a number whose only mark, <paramref name="written"/>, could also group thousands.</summary>
    private DecimalMark? MarkFor(char written) =>
        (written, Column.Table.Separator) switch
        {
            ('.', null) => DecimalMark.Point,
            ('.', ',') => mark.Value ?? DecimalMark.Point,
            _ => mark.Value,
        };

    private double? Unusual(int row)
    {
        var cell = Column[row];
        if (Column.MeansNothing(cell))
        {
            if (!hasNotedNothing)
            {
                Column.Note(row, $"{FileFault.Quote(cell)} was read as an empty cell.");
            }

            hasNotedNothing = true;
            return null;
        }

        var number = NumberText.Parse(cell);
        var isCurrency = quantity == Quantity.Price && IsCurrency(number.Unit);
        var unit =
            number.Unit == "" || isCurrency
                ? StatedUnit ?? Units.Standard(quantity)
                : Units.Find(number.Unit, quantity);
        if (unit is null || (number.WithPoint ?? number.WithComma) is not { } value)
        {
            Column.Fault(
                row,
                $"{FileFault.Quote(cell)} is not a number{(unit is null ? $" ({Units.Standard(quantity).Name})" : "")}."
            );
            return null;
        }

        if (number is { WithPoint: { } withPoint, WithComma: { } withComma } && withPoint != withComma)
        {
            if (MarkFor(cell.Contains('.') ? '.' : ',') is { } settled)
            {
                return (settled == DecimalMark.Point ? withPoint : withComma) * unit.Factor;
            }

            Column.Ambiguity(
                row,
                $"{FileFault.Quote(cell)} may have decimals or thousands. Give --decimal-mark point or --decimal-mark comma."
            );
            return null;
        }

        return value * unit.Factor;
    }

    /// <summary>The column's own numbers decide, then the option, then the numbers in the other columns.</summary>
    private DecimalMark? FindMark() =>
        evidence.Value is [var own]
            ? own
            : Column.Table.Options.DecimalMark
                ?? (
                    Column.Table.NumberColumns.SelectMany(other => other.evidence.Value).Distinct().ToList()
                        is [var shared]
                        ? shared
                        : null
                );
}
