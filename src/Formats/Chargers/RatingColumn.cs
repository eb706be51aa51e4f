using System.Text.RegularExpressions;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Scenarios;

namespace Aggregator.Formats.Chargers;

/// <param name="Phases">Known only for a rating in amperes.</param>
internal readonly record struct SheetRating(Power Power, int? Phases);

/// <summary>Reads ratings that are written as a power, or as phases and amperes.</summary>
internal sealed partial class RatingColumn(Column column)
{
    private readonly NumberColumn _numbers = new(column, Quantity.Power);
    private readonly string[] _headerWords = ColumnName.Words($"{column.Header} {column.UnitLabel}");
    private bool _hasNotedUnit;

    private bool IsInAmperes => _headerWords.Any(word => word is "a" or "amp" or "amps" or "amperes" or "current");

    public bool IsFilled(int row) => !column[row].IsEmpty && !Column.MeansNothing(column[row]);

    /// <summary>Null for a cell that is empty or at fault.</summary>
    /// <param name="phases">What the row says elsewhere, for a current that comes without them.</param>
    public SheetRating? Read(int row, int? phases)
    {
        if (!IsFilled(row))
        {
            return null;
        }

        var cell = string.Concat(column[row].ToString().Where(letter => !char.IsWhiteSpace(letter)));
        var hasNoUnit = !cell.Any(char.IsLetter) && _numbers.StatedUnit is null;
        var current = Current().Match(cell);
        var isMarkedAsCurrent = current.Groups["phases"].Success || current.Groups["unit"].Success;
        if (isMarkedAsCurrent || (current.Success && hasNoUnit && IsInAmperes))
        {
            return OfCurrent(row, current, phases);
        }

        if (hasNoUnit && (IsInAmperes || _headerWords.Contains("fuse")))
        {
            column.Fault(row, $"{FileFault.Quote(cell)} may be amperes or kW. Write it like 3x32A or 22 kW.");
            return null;
        }

        if (hasNoUnit && !_hasNotedUnit)
        {
            column.Note(row, "numbers without a unit were read as kW.");
            _hasNotedUnit = true;
        }

        return _numbers.Between(row, 0, StatedLimits.FeederKw) is { } kw ? new(Power.FromKilowatts(kw), null) : null;
    }

    [GeneratedRegex(
        @"^((?<phases>[123])[x×*])?(?<amperes>[0-9]{1,5})([.,]0{1,2})?(?<unit>A|amps?)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Current();

    private SheetRating? OfCurrent(int row, Match current, int? phasesOfRow)
    {
        var amperes = current.Groups["amperes"].Value;
        var phases = current.Groups["phases"].Value is [var digit] ? digit - '0' : phasesOfRow;
        if (phases is null)
        {
            column.Fault(row, $"a current needs its phases. Write it like 3x{amperes}A or 1x{amperes}A.");
            return null;
        }

        return new(FuseSize.Parse($"{phases}x{amperes}A"), phases);
    }
}
