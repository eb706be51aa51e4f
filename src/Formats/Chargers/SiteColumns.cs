namespace Aggregator.Formats.Chargers;

/// <summary>Finds the columns of a table of feeders and chargers by their usual names.</summary>
internal sealed class SiteColumns
{
    // In each list, an earlier name goes before a later one.
    private static readonly string[] ChargerNames = WithIds(
        "charger, charge point, charge box, charging station, station, wallbox, ocpp, ocpp identity, identity"
    );
    private static readonly string[] FeederNames = WithIds("feeder, circuit, board, sub-board, panel, group, site");
    private static readonly string[] IdNames = Names("id, name");
    private static readonly string[] KindNames = Names("kind, type");
    private static readonly string[] ParentNames = WithIds("parent, parent feeder, fed from, supplied by");
    private static readonly string[] RatingNames = Names(
        "max power kw, max power, power kw, power, charger kw, charger power, charger rating, rating kw, rating, "
            + "kw, max kw, max amps, max current, amps, current"
    );
    private static readonly string[] FeederRatingNames = Names(
        "feeder max kw, feeder kw, feeder rating, feeder limit, feeder fuse, fuse, fuse size, main fuse, "
            + "limit kw, limit, max kw"
    );
    private static readonly string[] PhasesNames = Names("phases, number of phases");
    private static readonly string[] FallbackNames = Names("fallback kw, fallback");
    private static readonly string[] UpstreamNames = Names("upstream, back office");
    private static readonly string[] ZoneNames = Names("zone, bidding zone, price area");
    private static readonly string[] PasswordNames = Names(
        "password, ocpp password, basic auth password, authorization key, authorisation key, auth key"
    );

    private static readonly string[] AllNames =
    [
        .. ChargerNames,
        .. FeederNames,
        .. IdNames,
        .. KindNames,
        .. ParentNames,
        .. RatingNames,
        .. FeederRatingNames,
        .. PhasesNames,
        .. FallbackNames,
        .. UpstreamNames,
        .. ZoneNames,
        .. PasswordNames,
    ];

    private readonly Table _table;
    private readonly HashSet<Column> _taken = [];

    public SiteColumns(Table table)
    {
        _table = table;
        Charger = Take(ChargerNames);
        Feeder = Take(FeederNames);
        if (Charger is null)
        {
            Kind = Take(KindNames);
            Id = Kind is null ? null : Take(IdNames);
        }

        // Without a kind, a bare id is a charger's only where its feeder stands beside it.
        Charger ??= Kind is null && Feeder is not null ? Take(["id"]) : null;
        Parent = Take(ParentNames);
        Rating = Take(RatingNames) is { } rating ? new(rating) : null;
        FeederRating = Take(FeederRatingNames) is { } fuse ? new(fuse) : null;
        Phases = Take(PhasesNames) is { } phases ? new(phases, Quantity.Count) : null;
        Fallback = Take(FallbackNames) is { } fallback ? new(fallback) : null;
        Upstream = Take(UpstreamNames);
        Zone = Take(ZoneNames);
        Password = Take(PasswordNames);
    }

    public Column? Charger { get; }

    public Column? Feeder { get; }

    /// <summary>Names whatever <see cref="Kind"/> says that the row is.</summary>
    public Column? Id { get; }

    public Column? Kind { get; }

    public Column? Parent { get; }

    /// <summary>That of the row's charger, or of its feeder if it has none.</summary>
    public RatingColumn? Rating { get; }

    public RatingColumn? FeederRating { get; }

    public NumberColumn? Phases { get; }

    public RatingColumn? Fallback { get; }

    public Column? Upstream { get; }

    public Column? Zone { get; }

    public Column? Password { get; }

    public IEnumerable<Column> Unused =>
        _table.Columns.Where(column => column.Header != "" && !_taken.Contains(column));

    public static bool IsKnown(string header) => AllNames.Any(name => ColumnName.Is(header, name));

    private static string[] Names(string list) => list.Split(", ");

    private static string[] WithIds(string list) => [.. Names(list).Select(name => $"{name} id"), .. Names(list)];

    private Column? Take(string[] names) =>
        names.Select(_table.Find).FirstOrDefault(column => column is not null && _taken.Add(column));
}
