using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Sessions;

/// <summary>Reads each session's energy and power, and works out the units that an export does not state.</summary>
internal sealed class AmountColumns
{
    /// <summary>16 A on three phases, the most common home and street charger.</summary>
    private const double UsualKw = 11;
    private const double FastestKw = 350;
    private const double MostKwh = 1e5;
    private const int FewestToDoubtHeader = 3;

    private readonly ImportOptions _options;
    private readonly NumberColumn _energies;
    private readonly NumberColumn? _meterStarts;
    private readonly NumberColumn? _maxEnergies;
    private readonly NumberColumn? _maxPowers;
    private readonly NumberColumn? _minPowers;
    private readonly double _energyFactor;
    private readonly string _energyUnit;

    public AmountColumns(ColumnSurvey survey, ImportOptions options)
    {
        _options = options;
        NumberColumn? Find(string field, Vocabulary words, Quantity quantity) =>
            survey.Find(field, words, Content.Number) switch
            {
                null => null,
                var column when quantity == Quantity.Energy => new(column, quantity, options.UnitOf(quantity)),
                var column => new(
                    column,
                    quantity,
                    survey.TypicalSize(column) > 1000 ? Units.Find($"W {column.Header}", quantity) : null
                ),
            };

        var direct = Find("min_energy_kwh", SessionWords.Energy, Quantity.Energy);
        _meterStarts = direct is null ? Find("meter_start", SessionWords.MeterStart, Quantity.Energy) : null;
        _energies = direct
            ?? (_meterStarts is null ? null : Find("meter_stop", SessionWords.MeterStop, Quantity.Energy))
            ?? throw new BadInputException([survey.Missing("the energy", "energy")]);
        _maxEnergies = Find("max_energy_kwh", SessionWords.MaxEnergy, Quantity.Energy);
        _maxPowers = Find("max_power_kw", SessionWords.MaxPower, Quantity.Power);
        _minPowers = Find("min_power_kw", SessionWords.MinPower, Quantity.Power);
        (_energyFactor, _energyUnit) = UnitOfEnergies(survey.Table);
    }

    public void Describe(ImportLog log)
    {
        var less = _meterStarts is null ? "" : $" less {ImportLog.Name(_meterStarts.Column)}";
        log.Reading("min_energy_kwh", $"{ImportLog.Name(_energies.Column)}{less}, in {_energyUnit}");
        DescribeOptional("max_energy_kwh", _maxEnergies, "kWh");
        DescribeOptional("max_power_kw", _maxPowers, "kW");
        DescribeOptional("min_power_kw", _minPowers, "kW");
        if (_maxPowers is null)
        {
            log.Reading("max_power_kw", $"not in the file: {Fallback()}");
        }

        void DescribeOptional(string field, NumberColumn? column, string usualUnit)
        {
            if (column is not null)
            {
                log.Reading(field, $"{ImportLog.Name(column.Column)}, in {column.StatedUnit?.Name ?? usualUnit}");
            }
        }
    }

    /// <summary>The session with its amounts, or null for a row that is left out.</summary>
    public ImportedSession? Read(int row, ImportedSession session, ImportLog log)
    {
        var line = _energies.Column.Table.Line(row);
        var energy = Energy(row) * _energyFactor;
        if (energy is not { } kwh || kwh is < 0 or > MostKwh)
        {
            log.LeaveOut(
                line,
                energy is null ? "with no readable energy" : "with an energy that is negative or beyond belief"
            );
            return null;
        }

        var written = _maxPowers?.Optional(row);
        var given = written is > 0 and <= MostKwh ? written : null;
        var meanKw = kwh / (session.Departure - session.Arrival).TotalHours;
        var kw = given ?? _options.MaxPowerKw ?? Math.Clamp(Math.Ceiling(meanKw * 10) / 10, UsualKw, FastestKw);
        if (given is null && _maxPowers is not null)
        {
            log.Remark(line, $"with no power, which get {Fallback()}");
        }

        if (meanKw > kw * 1.001)
        {
            log.Remark(line, "with more energy than their power gives in their stay, which will show as shortfalls");
        }

        var maxKwh = _maxEnergies?.Optional(row);
        var minKw = _minPowers?.Optional(row);
        if (maxKwh < kwh || maxKwh > MostKwh || minKw < 0 || minKw > kw)
        {
            log.LeaveOut(line, "with a minimum and a maximum that do not fit");
            return null;
        }

        return session with
        {
            MaxPowerKw = kw,
            MinEnergyKwh = kwh,
            MaxEnergyKwh = maxKwh ?? kwh,
            MinPowerKw = minKw ?? 0,
        };
    }

    private string Fallback() =>
        _options.MaxPowerKw is { } kw
            ? FormattableString.Invariant($"{kw} kW, from --max-power-kw")
            : $"{UsualKw} kW, or more where the energy and the stay prove it; --max-power-kw sets it";

    private double? Energy(int row) =>
        _energies.Optional(row) - (_meterStarts is null ? 0 : _meterStarts.Optional(row));

    /// <summary>
    /// Cars take between about 1 and 200 kWh, so the typical size of the numbers tells Wh from kWh but in a narrow
    /// band.
    /// </summary>
    private (double Factor, string Name) UnitOfEnergies(Table table)
    {
        var sizes = table.Rows.Select(Energy).Where(size => size > 0).Order().ToList();
        var typical = sizes.ElementAtOrDefault(sizes.Count / 2);
        var name = ImportLog.Name(_energies.Column);
        BadInputException Unsure(string doubt) =>
            new([table.HeaderFault($"{name} {doubt}. Give --unit Wh or --unit kWh.")]);
        return (_energies.StatedUnit, typical) switch
        {
            ({ } stated, < 0.1 or >= 1000) when _options.Unit is null && sizes.Count >= FewestToDoubtHeader =>
                throw Unsure(
                    FormattableString.Invariant(
                        $"says {stated.Name}, but a typical session would then take {typical:0.###} kWh"
                    )
                ),
            ({ } stated, _) => (1, stated.Name),
            (_, null or < 200) => (1, "kWh, judged by the size of the numbers; --unit sets it"),
            (_, >= 1000) => (0.001, "Wh, judged by the size of the numbers; --unit sets it"),
            _ => throw Unsure("may be Wh or kWh"),
        };
    }
}
