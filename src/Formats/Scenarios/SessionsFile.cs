using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

public sealed class SessionsFile(Table table)
{
    private readonly TimeColumn _arrivals = new(table.Get("arrival"));
    private readonly TimeColumn _departures = new(table.Get("departure"));
    private readonly NumberColumn _maxPowers = table.Numbers("max_power_kw", Quantity.Power);
    private readonly NumberColumn? _minPowers = table.OptionalNumbers("min_power_kw", Quantity.Power);
    private readonly NumberColumn _minEnergies = table.Numbers("min_energy_kwh", Quantity.Energy);
    private readonly NumberColumn? _maxEnergies = table.OptionalNumbers("max_energy_kwh", Quantity.Energy);
    private readonly Column? _chargers = table.Find("charger_id");
    private readonly Column? _drivers = table.Find("driver_id");
    private readonly NumberColumn? _priorities = table.OptionalNumbers("priority", Quantity.Count);
    private readonly Column? _neverPauses = table.Find("never_pause");

    public static FileLayout Layout { get; } =
        new(
            "sessions",
            ["session_id", "feeder_id", "arrival", "departure", "max_power_kw", "min_energy_kwh"],
            ["max_energy_kwh", "min_power_kw", "charger_id", "driver_id", "priority", "never_pause"]
        );

    /// <param name="horizon">The span that every stay must lie in, if any.</param>
    public static List<Session> Read(
        Table table,
        FeederIds feederIds,
        (DateTimeOffset Start, DateTimeOffset End)? horizon
    )
    {
        table.DropTotals(table.Get("arrival"));
        var file = new SessionsFile(table);
        var ids = table.Get("session_id");
        var feeders = feederIds.In(table.Get("feeder_id"));
        Dictionary<string, int> rowOf = new(table.Rows.Count);
        List<Session> sessions = new(table.Rows.Count);
        foreach (var row in table.Rows)
        {
            var id = ids.UniqueId(row, rowOf);
            var feeder = feeders(row);
            var stay = file.Stay(row, horizon);
            var (minKw, maxKw) = file.Powers(row);
            var (minKwh, maxKwh) = file.Energies(row);
            var priority = file._priorities?.OptionalWholeNumber(row);
            var neverPause = file._neverPauses?.OptionalYesOrNo(row);
            if (id is not null && feeder is not null && stay is var (arrival, departure))
            {
                sessions.Add(
                    new(id, feeder, arrival, departure, maxKw, minKwh, maxKwh)
                    {
                        MinPower = minKw,
                        ChargerId = file._chargers?.OptionalId(row),
                        DriverId = file._drivers?.OptionalId(row),
                        Priority = priority ?? 0,
                        NeverPause = neverPause ?? false,
                    }
                );
            }
        }

        return sessions;
    }

    public static void Write(string path, IEnumerable<Session> sessions)
    {
        using var csv = Layout.Create(path);
        foreach (var session in sessions)
        {
            csv.Text(session.Id)
                .Text(session.FeederId)
                .Time(session.Arrival)
                .Time(session.Departure)
                .Kilowatts(session.MaxPower)
                .KilowattHours(session.MinEnergy)
                .KilowattHours(session.MaxEnergy)
                .Kilowatts(session.MinPower == Power.Zero ? null : session.MinPower)
                .Text(session.ChargerId)
                .Text(session.DriverId)
                .Number(session.Priority == 0 ? null : session.Priority)
                .Text(session.NeverPause ? "true" : null)
                .EndRow();
        }
    }

    private (Power Min, Power Max) Powers(int row)
    {
        var min = _minPowers?.Between(row, 0, Cells.MostCarKw, isRequired: false);
        var max = _maxPowers.Between(row, 0, Cells.MostCarKw);
        if (min > max)
        {
            _minPowers?.Column.Fault(row, "the minimum power is above the maximum power.");
        }

        return (Power.FromKilowatts(min ?? 0), Power.FromKilowatts(max ?? 0));
    }

    private (Energy Min, Energy Max) Energies(int row)
    {
        var min = _minEnergies.Between(row, 0, Cells.MostCarKwh);
        var max = _maxEnergies?.Between(row, 0, Cells.MostCarKwh, isRequired: false);
        if (min > max)
        {
            _maxEnergies?.Column.Fault(row, "the maximum energy is below the minimum energy.");
        }

        return (Energy.FromKilowattHours(min ?? 0), Energy.FromKilowattHours(max ?? min ?? 0));
    }

    private (DateTimeOffset, DateTimeOffset)? Stay(int row, (DateTimeOffset Start, DateTimeOffset End)? horizon)
    {
        if ((_arrivals.Read(row), _departures.Read(row)) is not ({ } from, { } to))
        {
            return null;
        }

        _arrivals.NoteIfSkipped(row, from);
        _departures.NoteIfSkipped(row, to);

        // A reading that would have the car leave before it comes is no reading.
        var first = to.Second <= from.Second ? from.First : _arrivals.Settle(row, from);
        var last = to.First <= first ? to.Second : _departures.Settle(row, to);
        if (first is null || last is null)
        {
            return null;
        }

        var arrival = Seconds.Up(first.Value);
        var departure = Seconds.Down(last.Value);
        if (departure <= arrival)
        {
            _departures.Column.Fault(
                row,
                $"the departure, {Seconds.Text(departure)}, is not after the arrival, {Seconds.Text(arrival)}."
            );
        }
        else if (horizon is var (start, end) && (arrival < start || departure > end))
        {
            FaultIfUnpriced(_arrivals.Column, row, arrival, Times.Min(start, departure));
            FaultIfUnpriced(_departures.Column, row, Times.Max(end, arrival), departure);
        }

        return (arrival, departure);
    }

    private static void FaultIfUnpriced(Column column, int row, DateTimeOffset from, DateTimeOffset to)
    {
        if (from < to)
        {
            column.Fault(
                row,
                "the stay reaches outside the prices: "
                    + $"those from {Seconds.Text(from)} to {Seconds.Text(to)} are missing. "
                    + "Add them, or give --clip-stays to cut such stays to the span of the prices."
            );
        }
    }
}
