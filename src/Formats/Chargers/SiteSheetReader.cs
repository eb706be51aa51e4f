using System.Text.RegularExpressions;
using Aggregator.Formats.Scenarios;

namespace Aggregator.Formats.Chargers;

/// <summary>
/// Reads a spreadsheet of feeders and chargers. A row that names a charger is that charger, and may describe its feeder
/// too. Any other row is a feeder.
/// </summary>
public sealed partial class SiteSheetReader
{
    private readonly Dictionary<string, SheetFeeder> _feeders = [];
    private readonly Dictionary<string, SheetCharger> _chargers = [];
    private readonly List<FileFault> _faults = [];

    private SiteSheetReader() { }

    /// <exception cref="BadInputException">Names every cell at fault.</exception>
    public static SiteSheet Read(byte[] bytes, string file, ReadOptions options)
    {
        var reader = new SiteSheetReader();
        foreach (var table in TableFile.ReadEachSheet(bytes, file, options, SiteColumns.IsKnown))
        {
            reader.ReadTable(table);
        }

        BadInputException.ThrowIfAny(reader._faults.Distinct().OrderBy(fault => fault.Line));
        return reader._feeders.Count + reader._chargers.Count > 0
            ? new([.. reader._feeders.Values], [.. reader._chargers.Values])
            : throw new BadInputException([new FileFault(file, "there is no feeder and no charger in this file.")]);
    }

    private static bool IsFeeder(Column kind, int row)
    {
        switch (ColumnName.Key(kind[row].ToString()))
        {
            case "feeder" or "circuit" or "board" or "subboard" or "panel" or "group" or "site" or "fuse":
                return true;
            case "charger" or "chargepoint" or "chargingstation" or "station" or "wallbox" or "ac" or "dc":
                return false;
            default:
                kind.Fault(row, $"{FileFault.Quote(kind[row])} is neither feeder nor charger.");
                return false;
        }
    }

    private static int? PhasesOf(SiteColumns columns, int row)
    {
        var phases = columns.Phases?.OptionalWholeNumber(row);
        if (phases is < 1 or > 3)
        {
            columns.Phases?.Column.Fault(row, "the number of phases must be 1, 2 or 3.");
            return null;
        }

        return phases;
    }

    private static bool DescribesCharger(SiteColumns columns, int row)
    {
        var hasChargersRating =
            columns is { Charger: not null, FeederRating: not null } && columns.Rating?.IsFilled(row) == true;
        return hasChargersRating || PasswordOf(columns.Password, row) is not null;
    }

    /// <summary>No message quotes it.</summary>
    private static string? PasswordOf(Column? column, int row)
    {
        if (column is null || column[row].IsEmpty || Column.MeansNothing(column[row]))
        {
            return null;
        }

        if (RoundedNumber().IsMatch(column[row]))
        {
            column.Fault(row, "the spreadsheet has rounded this password as a number. Format the column as text.");
        }

        return column[row].ToString();
    }

    [GeneratedRegex(@"^[0-9]([.,][0-9]+)?E\+[0-9]+$")]
    private static partial Regex RoundedNumber();

    private void ReadTable(Table table)
    {
        var columns = new SiteColumns(table);
        if ((columns.Charger ?? columns.Id ?? columns.Feeder) is null)
        {
            _faults.Add(table.HeaderFault("the columns charger_id and feeder_id are missing."));
            return;
        }

        if (columns.Unused.Select(column => FileFault.Quote(column.Header)).ToList() is [_, ..] unused)
        {
            table.Options.Note($"{table.File}: these columns are not used: {string.Join(", ", unused)}.");
        }

        foreach (var row in table.Rows)
        {
            var line = new SheetLine(table.File, table.Line(row));
            if (row == table.Rows[^1] && IsRowOfTotals(table, columns, row))
            {
                table.Options.Note($"{line.Fault("a row of totals was left out.")}");
                continue;
            }

            ReadRow(columns, row, line);
        }

        _faults.AddRange(table.Faults);
    }

    private static bool IsRowOfTotals(Table table, SiteColumns columns, int row)
    {
        Column?[] naming = [columns.Charger, columns.Id, columns.Kind, columns.Feeder, columns.Parent];
        var isLabelled =
            ColumnName.Key(table.Columns[0][row].ToString()) is "total" or "totals" or "sum" or "grandtotal";
        return isLabelled && naming.All(column => column is null || column.Index == 0 || column[row].IsEmpty);
    }

    private void ReadRow(SiteColumns columns, int row, SheetLine line)
    {
        var id = columns.Id?.OptionalId(row);
        var feederId = columns.Feeder?.OptionalId(row);
        var parentId = columns.Parent?.OptionalId(row);
        var zone = columns.Zone?.OptionalId(row);
        var phases = PhasesOf(columns, row);
        var isFeeder = columns is { Id: not null, Kind: { } kind } && IsFeeder(kind, row);
        var chargerId = isFeeder ? null : columns.Charger?.OptionalId(row) ?? id;
        if (chargerId is null)
        {
            if ((id ?? feederId) is not { } ownId || (!isFeeder && DescribesCharger(columns, row)))
            {
                _faults.Add(line.Fault("a charger's id is needed here."));
                return;
            }

            var rating = columns.FeederRating?.Read(row, phases) ?? columns.Rating?.Read(row, phases);
            var above = parentId ?? (ownId == feederId ? null : feederId);
            AddFeeder(new(ownId, line, above, rating?.Power, zone));
            return;
        }

        AddCharger(ReadCharger(columns, row, line, chargerId, feederId ?? parentId, phases));

        // The row's phases are the charger's, and say nothing of its feeder.
        var fuse = columns.FeederRating?.Read(row, phases: null);
        if (feederId is not null && (fuse is not null || parentId is not null || zone is not null))
        {
            AddFeeder(new(feederId, line, parentId, fuse?.Power, zone));
        }
        else if (fuse is not null)
        {
            _faults.Add(line.Fault("this row has a feeder's rating, so it needs the feeder's id."));
        }
    }

    private SheetCharger ReadCharger(
        SiteColumns columns,
        int row,
        SheetLine line,
        string id,
        string? feederId,
        int? phases
    )
    {
        var rating = columns.Rating?.Read(row, phases);
        if (phases is not null && rating?.Phases is { } rated && rated != phases)
        {
            _faults.Add(line.Fault($"the rating is for {rated} phases, but the row says {phases}."));
        }

        return new()
        {
            Id = id,
            Line = line,
            FeederId = feederId,
            Rating = rating?.Power,
            Phases = phases ?? rating?.Phases,
            Fallback = columns.Fallback?.Read(row, phases ?? rating?.Phases)?.Power,
            Upstream = columns.Upstream?.OptionalId(row),
            Password = PasswordOf(columns.Password, row),
        };
    }

    private void AddCharger(SheetCharger charger)
    {
        if (!_chargers.TryAdd(charger.Id, charger))
        {
            var first = _chargers[charger.Id].Line.Line;
            _faults.Add(charger.Line.Fault($"the charger {FileFault.Quote(charger.Id)} is already in line {first}."));
        }
    }

    /// <summary>Several rows may describe one feeder, as long as they agree.</summary>
    private void AddFeeder(SheetFeeder feeder)
    {
        var first = _feeders.GetValueOrDefault(feeder.Id, feeder);
        _feeders[feeder.Id] = first with
        {
            ParentId = Agreed("parent", first.ParentId, feeder.ParentId),
            Rating = Agreed("rating", first.Rating, feeder.Rating),
            Zone = Agreed("zone", first.Zone, feeder.Zone),
        };

        T Agreed<T>(string field, T earlier, T later)
        {
            if (earlier is not null && later is not null && !earlier.Equals(later))
            {
                var name = FileFault.Quote(feeder.Id);
                _faults.Add(feeder.Line.Fault($"the feeder {name} has another {field} in line {first.Line.Line}."));
            }

            return earlier is null ? later : earlier;
        }
    }
}
