using System.Runtime.CompilerServices;
using Aggregator.Formats.Scenarios;

namespace Aggregator.Formats;

/// <summary>
/// Reads a column's numbers in kW, kWh, currency per MWh or hours, whatever their decimal mark and unit.
/// </summary>
public sealed class NumberColumn
{
    private readonly Quantity _quantity;
    private readonly Lazy<List<DecimalMark>> _evidence;
    private readonly Lazy<DecimalMark?> _mark;
    private bool _hasNotedMissingValue;
    private bool _hasNotedVoltage;

    /// <param name="unit">The unit, where it is known from elsewhere than the header.</param>
    public NumberColumn(Column column, Quantity quantity, Unit? unit = null)
    {
        Column = column;
        _quantity = quantity;
        var named = Units.Find(column.Header, quantity);
        var labelled = column.UnitLabel == "" ? null : Units.Find(column.UnitLabel, quantity);
        if (named is not null && labelled is not null && named != labelled)
        {
            column.HeaderFault($"the header says {named.Name}, but the row below it says {labelled.Name}.");
        }

        StatedUnit = unit ?? labelled ?? named;
        _evidence = new(() =>
            [.. column.Table.Rows.Select(row => EvidenceOf(column[row])).OfType<DecimalMark>().Distinct()]
        );
        _mark = new(FindMark);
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
        return isPlain && isDecimal ? value * (StatedUnit?.Factor ?? 1) : ParseInFull(row);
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

    /// <summary>The decimal mark that a cell proves, if any.</summary>
    private static DecimalMark? EvidenceOf(ReadOnlySpan<char> cell)
    {
        if (!NumberText.TryParsePlain(cell, out _, out var written, out var mightBeGrouped))
        {
            return cell.IsEmpty ? null : NumberText.Parse(cell).Evidence;
        }

        if (mightBeGrouped || written == '\0')
        {
            return null;
        }

        return written == '.' ? DecimalMark.Point : DecimalMark.Comma;
    }

    /// <summary>
    /// The decimal mark by which to read a number whose only mark, <paramref name="written"/>, could also group
    /// thousands.
    /// </summary>
    private DecimalMark? MarkFor(char written) =>
        (written, Column.Table.Separator) switch
        {
            ('.', null) => DecimalMark.Point,
            ('.', ',') => _mark.Value ?? DecimalMark.Point,
            _ => _mark.Value,
        };

    private double? ParseInFull(int row)
    {
        var cell = Column[row];
        if (Column.MeansNothing(cell))
        {
            if (!_hasNotedMissingValue)
            {
                Column.Note(row, $"{FileFault.Quote(cell)} was read as an empty cell.");
            }

            _hasNotedMissingValue = true;
            return null;
        }

        var number = NumberText.Parse(cell);
        var isCurrency = _quantity == Quantity.Price && IsCurrency(number.Unit);
        var unit =
            number.Unit == "" || isCurrency
                ? StatedUnit ?? Units.Standard(_quantity)
                : Units.Find(number.Unit, _quantity);
        if (unit is null || (number.WithPoint ?? number.WithComma) is not { } value)
        {
            if (_quantity == Quantity.Power && FuseSize.Kilowatts(cell) is { } kilowatts)
            {
                NoteVoltage(row);
                return kilowatts;
            }

            var expected = unit is null ? $" ({Units.Standard(_quantity).Name})" : "";
            var isCurrent = _quantity == Quantity.Power && number.Unit is "A" or "a";
            var advice = isCurrent ? " Write a current with its phases, like 3x32A or 1x32A." : "";
            Column.Fault(row, $"{FileFault.Quote(cell)} is not a number{expected}.{advice}");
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
                $"{FileFault.Quote(cell)} may have decimals or thousands. "
                    + "Give --decimal-mark point or --decimal-mark comma."
            );
            return null;
        }

        return value * unit.Factor;
    }

    private void NoteVoltage(int row)
    {
        if (!_hasNotedVoltage)
        {
            Column.Note(row, $"{FileFault.Quote(Column[row])} was read at {FuseSize.VoltsToNeutral} V a phase.");
        }

        _hasNotedVoltage = true;
    }

    /// <summary>The column's own numbers decide, then the option, then the numbers in the other columns.</summary>
    private DecimalMark? FindMark()
    {
        if (_evidence.Value is [var own])
        {
            return own;
        }

        if (Column.Table.Options.DecimalMark is { } given)
        {
            return given;
        }

        var marks = Column.Table.NumberColumns.SelectMany(other => other._evidence.Value).Distinct().ToList();
        return marks is [var shared] ? shared : null;
    }
}
