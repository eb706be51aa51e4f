using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Sessions;

public sealed record ImportedSession(string Id, string FeederId, DateTimeOffset Arrival, DateTimeOffset Departure)
{
    public string? ChargerId { get; init; }

    public string? DriverId { get; init; }

    public double MaxPowerKw { get; init; }

    public double MinPowerKw { get; init; }

    public double MinEnergyKwh { get; init; }

    public double MaxEnergyKwh { get; init; }
}

/// <summary>
/// The sessions in a publisher's export, in its order. What a car took then is taken as what it needs.
/// </summary>
public sealed record SessionImport(IReadOnlyList<ImportedSession> Sessions, ImportLog Log)
{
    private const string DefaultFeeder = "site";

    private static readonly string[] Fields =
    [
        "session_id id",
        "feeder_id feeder site",
        "arrival start",
        "departure end",
        .. StayColumns.DurationFields,
        "min_energy_kwh energy energy_kwh",
        "max_energy_kwh",
        "meter_start",
        "meter_stop",
        "max_power_kw power power_kw",
        "min_power_kw",
        "charger_id charger",
        "driver_id driver",
    ];

    public static SessionImport Read(byte[] bytes, string file, ImportOptions options)
    {
        var table = TableFile.Read(bytes, file, options.Reading, SessionWords.IsKnown, isRecord: SessionWords.IsRecord);
        var survey = new ColumnSurvey(table, options, Fields);
        var log = new ImportLog();
        log.LeaveOutMalformed(table);
        log.ThrowIfUnusable(table, table.Rows.Count, "session");

        const Content Anything = ~Content.None;
        var ids = survey.Find("session_id", SessionWords.Id, Anything);
        var sites = survey.Find("feeder_id", SessionWords.Site, Anything);
        var chargers = survey.Find("charger_id", SessionWords.Charger, Anything);
        var drivers = survey.Find("driver_id", SessionWords.Driver, Anything);
        var stays = new StayColumns(survey);
        var amounts = new AmountColumns(survey, options);
        List<ImportedSession> sessions = [];
        HashSet<ImportedSession> seen = [];
        Dictionary<string, int> uses = [];
        foreach (var (index, row) in table.Rows.Index())
        {
            var id = IdIn(ids, row) ?? $"session-{index + 1}";
            var site = IdIn(sites, row) ?? DefaultFeeder;
            if (stays.Read(row, log) is not var (arrival, departure))
            {
                continue;
            }

            if (amounts.Read(row, new(id, site, arrival, departure), log) is not { } session)
            {
                continue;
            }

            session = session with { ChargerId = IdIn(chargers, row), DriverId = IdIn(drivers, row) };
            if (!seen.Add(session))
            {
                log.LeaveOut(table.Line(row), "that repeat an earlier row");
                continue;
            }

            sessions.Add(session with { Id = Unused(id, uses) });
            if (sessions[^1].Id != id)
            {
                log.Remark(table.Line(row), "with the id of another session, which get a number after it");
            }
        }

        log.ThrowIfUnusable(table, sessions.Count, "session");
        log.Reading("session_id", ids is null ? "not in the file: numbered in order" : ImportLog.Name(ids));
        var siteCount = sessions.DistinctBy(session => session.FeederId).Count();
        log.Reading(
            "feeder_id",
            sites is null
                ? $"not in the file: \"{DefaultFeeder}\" for all"
                : $"{ImportLog.Name(sites)}, {siteCount} in all"
        );
        log.Reading("charger_id", Describe(chargers, sessions.Select(session => session.ChargerId)));
        log.Reading("driver_id", Describe(drivers, sessions.Select(session => session.DriverId)));
        stays.Describe(log);
        amounts.Describe(log);
        return new(sessions, log);
    }

    private static string Describe(Column? column, IEnumerable<string?> ids) =>
        column is null
            ? "not in the file"
            : $"{ImportLog.Name(column)}, {ids.OfType<string>().Distinct().Count()} in all";

    private static string? IdIn(Column? column, int row) =>
        column is null || column[row].IsEmpty || Column.MeansNothing(column[row]) ? null : column.Id(row).ToString();

    private static string Unused(string id, Dictionary<string, int> uses)
    {
        var candidate = id;
        while (!uses.TryAdd(candidate, 1))
        {
            candidate = $"{id}-{++uses[id]}";
        }

        return candidate;
    }
}
