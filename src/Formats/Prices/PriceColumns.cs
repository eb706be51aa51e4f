using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>Finds the one series of prices that is wanted: its column, its unit and, where areas share a column, its rows.</summary>
public sealed class PriceColumns
{
    /// <summary>Prices per MWh are hardly ever typically below this, and prices in currency per kWh hardly ever above.</summary>
    private const double LeastTypicalPerMwh = 3;

    private readonly ColumnSurvey survey;
    private readonly ImportOptions options;
    private readonly string unitSource;
    private readonly Column? areas;

    /// <param name="taken">The columns that hold the times.</param>
    public PriceColumns(ColumnSurvey survey, ImportOptions options, IEnumerable<Column> taken)
    {
        (this.survey, this.options) = (survey, options);
        areas =
            survey.Find("zone", PriceWords.Area, Content.Text) is { } named && !survey.Holds(named, Content.Number)
                ? named
                : null;
        var column = survey.Chosen("price_per_mwh").FirstOrDefault()
            ?? Choose([.. survey.Free(Content.Number).Except(taken)]);
        (var unit, unitSource) = UnitOf(column);
        Prices = new(column, Quantity.Price, unit);
    }

    public NumberColumn Prices { get; }

    /// <summary>The rows of the wanted area, auction by auction, the main one first.</summary>
    public List<List<int>> Layers(ImportLog log)
    {
        var rows = survey.Table.Rows.AsEnumerable();
        if (areas is not null)
        {
            var names = rows.Select(row => areas[row].ToString()).Distinct().Where(name => name != "").ToList();
            var wanted =
                options.Zone is { } zone && BiddingZones.CanJudge(names, zone)
                    ? names.FindAll(n => BiddingZones.Matches(n, zone))
                    : names;
            var area = wanted is [var only]
                ? only
                : throw ChooseArea(string.Join(", ", names.Take(40).Select(name => FileFault.Quote(name))));
            log.Reading(
                "zone",
                $"{FileFault.Quote(area)} in {ImportLog.Name(areas)}{(names.Count > 1 ? "; the other areas are not read" : "")}"
            );
            rows = rows.Where(row => areas[row].SequenceEqual(area));
        }

        var sequences = survey.Best(PriceWords.Sequence, Content.Text).FirstOrDefault();
        int SequenceOf(int row) =>
            sequences is not null && sequences[row] is [.., >= '2' and <= '9' and var digit] ? digit - '0' : 1;
        return [.. rows.GroupBy(SequenceOf).OrderBy(group => group.Key).Select(group => group.ToList())];
    }

    public void Describe(ImportLog log) =>
        log.Reading(
            "price_per_mwh",
            $"{ImportLog.Name(Prices.Column)}, read as {Prices.StatedUnit?.Name ?? "per MWh"}{unitSource}"
        );

    private Column Choose(List<Column> numbers)
    {
        var ofAreas = numbers.FindAll(column => BiddingZones.IsKnown(column.Header));
        if (options.Zone is { } zone && areas is null)
        {
            var matching = numbers.FindAll(column => BiddingZones.Matches(column.Header, zone));
            numbers =
                matching.Count > 0 ? matching
                : ofAreas.Count == 0 ? numbers
                : throw ChooseArea(ColumnSurvey.Names(numbers));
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
            [] => throw new BadInputException([survey.Missing("prices", "price")]),
            _ => throw new BadInputException([
                survey.Table.HeaderFault(
                    $"several columns may hold the prices: {ColumnSurvey.Names(best)}. Choose one with --zone AREA or --column price=HEADER."
                ),
            ]),
        };
    }

    private (Unit? Unit, string Source) UnitOf(Column column)
    {
        if (options.UnitOf(Quantity.Price) is { } given)
        {
            return (given, ", from --unit");
        }

        var cells = survey.Sample(column).Select(cell => NumberText.Parse(cell).Unit);
        if (
            Units.Find($"{column.Header} {column.UnitLabel}", Quantity.Price) is not null
            || cells.All(c => Units.Find(c, Quantity.Price) is not null)
        )
        {
            return (null, "");
        }

        var labels = survey
            .Best(PriceWords.Unit, Content.Text)
            .SelectMany(survey.Sample)
            .Concat(survey.Table.Titles)
            .Append(UsualUnit(column));
        if (
            labels.Select(label => Units.Find(label, Quantity.Price)).OfType<Unit>().Distinct().ToList() is [var stated]
        )
        {
            return (stated, "");
        }

        return survey.TypicalSize(column) is 0 or >= LeastTypicalPerMwh
            ? (null, ". The file states no unit: if these are cents per kWh, give --unit ct/kWh")
            : throw new BadInputException([
                survey.Table.HeaderFault(
                    $"{ImportLog.Name(column)} has no unit, and is small for prices per MWh. Give --unit EUR/kWh, --unit ct/kWh or --unit EUR/MWh."
                ),
            ]);
    }

    /// <summary>Octopus and Nord Pool state their units only in their manuals.</summary>
    private static string UsualUnit(Column column) =>
        Vocabulary.Mentions(column.Header, "=valueincvat =valueexcvat") ? "p/kWh"
        : Vocabulary.Mentions(column.Header, "entryperarea") ? "MWh"
        : "";

    private BadInputException ChooseArea(string names) =>
        new([
            survey.Table.HeaderFault(
                $"the file has {(options.Zone is null ? "" : $"no single series for {FileFault.Quote(options.Zone)}, but ")}prices for {names}. "
                    + "Choose one with --zone."
            ),
        ]);
}
