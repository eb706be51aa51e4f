using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>What a publisher of prices says of its times only in its manual.</summary>
/// <param name="Marks">Terms by which its header is known. Each entry must be met by some column.</param>
internal sealed record Publisher(string Name, params string[] Marks)
{
    private const string PolishPrices = "=rcepln =csdacpln =rce";

    private static readonly Publisher[] Known =
    [
        new("AEMO", "=rrp", "=settlementdate") { Clock = "+10:00", StampsEnds = true },
        new("AEMO", "=rrp") { StampsEnds = true },
        new("IESO", "=hoep =pricinglocation", "=hour =deliveryhour") { Clock = "-05:00" },
        new("SPP", "=gmtintervalend")
        {
            Clock = "UTC",
            Order = DateOrder.Mdy,
            EndHeader = "GMTIntervalEnd",
        },
        new("PSE", PolishPrices, "=dtimeutc") { Clock = "UTC", EndHeader = "dtime_utc" },
        new("PSE", PolishPrices, "=dtime =udtczas =godzina") { Clock = "Europe/Warsaw", StampsEnds = true },
        new("ERCOT", "=settlementpointprice") { Clock = "America/Chicago", Order = DateOrder.Mdy },
        new("REE", "=dia", "=hora", "=pcb =gen") { Clock = "Europe/Madrid", Order = DateOrder.Dmy },
        // Its datetime_utc has the same value for both repeated hours.
        new("REE", "=datetime", "=tztime") { StartHeader = "datetime" },
        new("GME", "=flowdate =pun", "=flowdate ora") { Clock = "Europe/Rome", Order = DateOrder.Dmy },
        new("GME", "=data", "=ora") { Order = DateOrder.Dmy },
        new("OTE", "=hodina =perioda", "cena") { Clock = "Europe/Prague" },
        new("SMARD", "auflösungen resolutions") { Clock = TimeZones.CentralEurope.Id },
        new("ENTSO-E", "mtu") { Order = DateOrder.Dmy },
    ];

    /// <summary>The zone or the offset of its times.</summary>
    public string? Clock { get; init; }

    public DateOrder? Order { get; init; }

    /// <summary>Whether a row's only time is the end of its period.</summary>
    public bool StampsEnds { get; init; }

    /// <summary>The column that has each period's start, and is trusted over the row's other times.</summary>
    public string? StartHeader { get; init; }

    /// <summary>The same for a column that has each period's end.</summary>
    public string? EndHeader { get; init; }

    public static Publisher? Of(Table table) =>
        Array.Find(Known, publisher =>
            publisher.Marks.All(terms => table.Columns.Any(column => Vocabulary.Mentions(column.Header, terms)))
        );

    /// <summary>
    /// A market that keeps one offset all year is read on it whatever the option says: its users give the zone that
    /// they live in, which is an hour off all summer.
    /// </summary>
    public void Settle(TimeColumn column)
    {
        column.UsualOrder = Order;
        if (column.StatedZone is not null || Clock is null || TimeZones.Find(Clock) is not { } clock)
        {
            return;
        }

        var table = column.Column.Table;
        var given = table.Options.TimeZone;
        if (given is not null && clock.MinOffset != clock.MaxOffset)
        {
            return;
        }

        column.StatedZone = clock;
        if (given is not null && given.Id != clock.Id)
        {
            table.Options.Note(
                $"{table.File}: {Name} keeps {clock.Id} all year, so --time-zone {given.Id} was not used."
            );
        }
    }
}
