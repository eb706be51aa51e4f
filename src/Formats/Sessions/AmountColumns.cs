using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Sessions;

/// <summary>Reads each session's energy and power, and works out the units that an export does not state.</summary>
public sealed class AmountColumns
{
    /// <summary>16 A on three phases, the most common home and street charger.</summary>
    private const double UsualKw = 11;
    private const double FastestKw = 350;
    private const double MostKwh = 1e5;
    private const int FewestToDoubtHeader = 3;

    private readonly ImportOptions options;
    private readonly NumberColumn energies;
    private readonly NumberColumn? meterStarts;
    private readonly NumberColumn? maxEnergies;
    private readonly NumberColumn? maxPowers;
    private readonly NumberColumn? minPowers;
    private readonly double energyFactor;
    private readonly string energyUnit;

    public AmountColumns(ColumnSurvey survey, ImportOptions options)
    {
        this.options = options;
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
        meterStarts = direct is null ? Find("meter_start", SessionWords.MeterStart, Quantity.Energy) : null;
        energies = direct
            ?? (meterStarts is null ? null : Find("meter_stop", SessionWords.MeterStop, Quantity.Energy))
            ?? throw new BadInputException([survey.Missing("the energy", "energy")]);
        maxEnergies = Find("max_energy_kwh", SessionWords.MaxEnergy, Quantity.Energy);
        maxPowers = Find("max_power_kw", SessionWords.MaxPower, Quantity.Power);
        minPowers = Find("min_power_kw", SessionWords.MinPower, Quantity.Power);
        (energyFactor, energyUnit) = UnitOfEnergies(survey.Table);
    }

    public void Describe(ImportLog log)
    {
        var less = meterStarts is null ? "" : $" less {ImportLog.Name(meterStarts.Column)}";
        log.Reading("min_energy_kwh", $"{ImportLog.Name(energies.Column)}{less}, in {energyUnit}");
        foreach (
            var (field, column) in new[]
            {
                ("max_energy_kwh", maxEnergies),
                ("max_power_kw", maxPowers),
                ("min_power_kw", minPowers),
            }
        )
        {
            if (column is not null)
            {
                log.Reading(
                    field,
                    $"{ImportLog.Name(column.Column)}, in {column.StatedUnit?.Name ?? (column == maxEnergies ? "kWh" : "kW")}"
                );
            }
        }

        if (maxPowers is null)
        {
            log.Reading("max_power_kw", $"not in the file: {Fallback()}");
        }
    }

    /// <summary>The session with its amounts, or null for a row that is left out.</summary>
    public ImportedSession? Read(int row, ImportedSession session, ImportLog log)
    {
        var line = energies.Column.Table.Line(row);
        var energy = Energy(row) * energyFactor;
        if (energy is not (>= 0 and <= MostKwh and var kwh))
        {
            log.LeaveOut(
                line,
                energy is null ? "with no readable energy" : "with an energy that is negative or beyond belief"
            );
            return null;
        }

        var given = maxPowers?.Optional(row) is > 0 and <= MostKwh and var read ? read : (double?)null;
        var meanKw = kwh / (session.Departure - session.Arrival).TotalHours;
        var kw = given ?? options.MaxPowerKw ?? Math.Clamp(Math.Ceiling(meanKw * 10) / 10, UsualKw, FastestKw);
        if (given is null && maxPowers is not null)
        {
            log.Remark(line, $"with no power, which get {Fallback()}");
        }

        if (meanKw > kw * 1.001)
        {
            log.Remark(line, "with more energy than their power gives in their stay, which will show as shortfalls");
        }

        var (maxKwh, minKw) = (maxEnergies?.Optional(row), minPowers?.Optional(row));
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
        options.MaxPowerKw is { } kw
            ? FormattableString.Invariant($"{kw} kW, from --max-power-kw")
            : $"{UsualKw} kW, or more where the energy and the stay prove it; --max-power-kw sets it";

    private double? Energy(int row) => energies.Optional(row) - (meterStarts is null ? 0 : meterStarts.Optional(row));

    /// <summary>Cars take between about 1 and 200 kWh, so the typical size of the numbers tells Wh from kWh but in a narrow band.</summary>
    private (double Factor, string Name) UnitOfEnergies(Table table)
    {
        var sizes = table.Rows.Select(Energy).Where(size => size > 0).Order().ToList();
        var (typical, name) = (sizes.ElementAtOrDefault(sizes.Count / 2), ImportLog.Name(energies.Column));
        BadInputException Unsure(string doubt) =>
            new([table.HeaderFault($"{name} {doubt}. Give --unit Wh or --unit kWh.")]);
        return (energies.StatedUnit, typical) switch
        {
            ({ } stated, < 0.1 or >= 1000) when options.Unit is null && sizes.Count >= FewestToDoubtHeader =>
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
