using System.Text.RegularExpressions;
using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>
/// Finds the one series of prices that is wanted: its column, its unit and, where areas share a column, its rows.
/// </summary>
internal sealed partial class PriceColumns
{
    /// <summary>
    /// Prices per MWh are hardly ever typically below this, and prices in currency per kWh hardly ever above.
    /// </summary>
    private const double LeastTypicalPerMwh = 3;

    private readonly ColumnSurvey _survey;
    private readonly ImportOptions _options;
    private readonly string _unitSource;

    /// <param name="taken">The columns that hold the times.</param>
    public PriceColumns(ColumnSurvey survey, ImportOptions options, IEnumerable<Column> taken)
    {
        _survey = survey;
        _options = options;
        Areas = FindAreas();
        var column = survey.Chosen("price_per_mwh").FirstOrDefault()
            ?? Choose([.. survey.Free(Content.Number).Except(taken)]);
        (var unit, _unitSource) = UnitOf(column);
        Prices = new(column, Quantity.Price, unit);
    }

    public NumberColumn Prices { get; }

    /// <summary>The column that tells the series apart, or two that do so together, or none.</summary>
    public IReadOnlyList<Column> Areas { get; }

    /// <summary>The rows of the wanted area, auction by auction, the main one first.</summary>
    public List<List<int>> Layers(ImportLog log)
    {
        var rows = _survey.Table.Rows.AsEnumerable();
        if (Areas.Count > 0)
        {
            var names = rows.Select(AreaOf).Distinct().Where(name => name != "").ToList();
            var wanted =
                _options.Zone is { } zone && BiddingZones.CanJudge(names, zone)
                    ? names.FindAll(n => BiddingZones.Matches(n, zone))
                    : names;
            var area = wanted is [var only]
                ? only
                : throw ChooseArea(string.Join(", ", names.Take(40).Select(name => FileFault.Quote(name))));
            var others = names.Count > 1 ? "; the other areas are not read" : "";
            log.Reading("zone", $"{FileFault.Quote(area)} in {ColumnSurvey.Names(Areas)}{others}");
            rows = rows.Where(row => AreaOf(row) == area);
        }

        var sequences = _survey.Best(PriceWords.Sequence, Content.Text).FirstOrDefault();
        int SequenceOf(int row) =>
            sequences is not null && sequences[row] is [.., >= '2' and <= '9' and var digit] ? digit - '0' : 1;
        return [.. rows.GroupBy(SequenceOf).OrderBy(group => group.Key).Select(group => group.ToList())];
    }

    public void Describe(ImportLog log) =>
        log.Reading(
            "price_per_mwh",
            $"{ImportLog.Name(Prices.Column)}, read as {Prices.StatedUnit?.Name ?? "per MWh"}{_unitSource}"
        );

    /// <summary>A column such as <c>Množství (MWh)</c>, whose unit is all that it has in common with a price.</summary>
    private static bool IsVolume(Column column) =>
        BareUnit().IsMatch(column.Header)
        && PriceWords.Price.Score(ColumnName.WithoutRemark(column.Header)) <= PriceWords.Price.Score("total");

    private string AreaOf(int row) => string.Join(' ', Areas.Select(column => column.Id(row).ToString())).Trim();

    private Column[] FindAreas()
    {
        if (_survey.Chosen("zone") is [_, ..] chosen)
        {
            return chosen;
        }

        if (_survey.Find("zone", PriceWords.Area, Content.Text, except: Content.Number) is { } named)
        {
            return [named];
        }

        // Lists or sheets are parts of one series, such as today and tomorrow, unless the user picks one.
        if (
            _options.Zone is not { } zone
            || _survey.Table.Columns.FirstOrDefault(TableFile.NamesParts) is not { } parts
        )
        {
            return [];
        }

        var names = _survey.Table.Rows.Select(row => parts[row].ToString()).Distinct();
        return names.Any(name => BiddingZones.Matches(name, zone)) ? [parts] : [];
    }

    private Column Choose(List<Column> numbers)
    {
        if (numbers.Exists(column => !IsVolume(column) && PriceWords.Price.Score(column.Header) > 0))
        {
            numbers.RemoveAll(column => IsVolume(column) && !BiddingZones.IsKnown(column.Header));
        }

        var ofAreas = numbers.FindAll(column => BiddingZones.IsKnown(column.Header));
        if (_options.Zone is { } zone && Areas.Count == 0)
        {
            var matching = numbers.FindAll(column => BiddingZones.Matches(column.Header, zone));
            if (matching.Count > 0)
            {
                numbers = matching;
            }
            else if (ofAreas.Count > 0)
            {
                throw ChooseArea(ColumnSurvey.Names(numbers));
            }
        }
        else if (ofAreas.Count > 1)
        {
            throw ChooseArea(ColumnSurvey.Names(numbers));
        }

        var top = numbers.Select(column => PriceWords.Price.Score(column.Header)).DefaultIfEmpty().Max();
        var best = numbers.FindAll(column =>
            PriceWords.Price.Score(column.Header) == top && (top > 0 || column.Header != "")
        );
        return best switch
        {
            [var only] => only,
            [] => throw new BadInputException([_survey.Missing("prices", "price")]),
            _ => throw new BadInputException([
                _survey.Table.HeaderFault(
                    $"several columns may hold the prices: {ColumnSurvey.Names(best)}. "
                        + "Choose one with --zone AREA or --column price=HEADER."
                ),
            ]),
        };
    }

    private (Unit? Unit, string Source) UnitOf(Column column)
    {
        if (_options.UnitOf(Quantity.Price) is { } given)
        {
            return (given, ", from --unit");
        }

        var cells = _survey.Sample(column).Select(cell => NumberText.Parse(cell).Unit);
        if (
            Units.Find($"{column.Header} {column.UnitLabel}", Quantity.Price) is not null
            || cells.All(c => Units.Find(c, Quantity.Price) is not null)
        )
        {
            return (null, "");
        }

        var labels = _survey
            .Best(PriceWords.Unit, Content.Text)
            .SelectMany(_survey.Sample)
            .Concat(_survey.Table.Titles)
            .Append(UsualUnit(column));
        var units = labels.Select(label => Units.Find(label, Quantity.Price)).OfType<Unit>().Distinct().ToList();
        if (units is [var stated])
        {
            return (stated, "");
        }

        return _survey.TypicalSize(column) is 0 or >= LeastTypicalPerMwh
            ? (null, ". The file states no unit: if these are cents per kWh, give --unit ct/kWh")
            : throw new BadInputException([
                _survey.Table.HeaderFault(
                    $"{ImportLog.Name(column)} has no unit, and is small for prices per MWh. "
                        + "Give --unit EUR/kWh, --unit ct/kWh or --unit EUR/MWh."
                ),
            ]);
    }

    /// <summary>Octopus, Nord Pool and Tibber state their units only in their manuals.</summary>
    private static string UsualUnit(Column column)
    {
        if (Vocabulary.Mentions(column.Header, "=valueincvat =valueexcvat"))
        {
            return "p/kWh";
        }

        if (Vocabulary.Mentions(column.Header, "entryperarea"))
        {
            return "MWh";
        }

        bool Has(string terms) => column.Table.Columns.Any(other => Vocabulary.Mentions(other.Header, terms));
        return Has("=startsat") && Has("=energy =tax =level") ? "kWh" : "";
    }

    private BadInputException ChooseArea(string names)
    {
        var lacking = _options.Zone is null ? "" : $"no single series for {FileFault.Quote(_options.Zone)}, but ";
        return new([_survey.Table.HeaderFault($"the file has {lacking}prices for {names}. Choose one with --zone.")]);
    }

    [GeneratedRegex(@"[(\[][kMG]Wh?[)\]]")]
    private static partial Regex BareUnit();
}
