using System.Text;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// One charger's transactions while one of its calls is handled: which there are, and when each starts and ends. There
/// is no I/O here: the caller stores the changed rows and <see cref="Messages"/>.
/// </summary>
/// <param name="rows">The live transactions, and those with the id that the call names.</param>
public sealed class TransactionLog(
    ChargerRecord charger,
    StationRow station,
    List<TransactionRow> rows,
    OcppSettings settings,
    DateTimeOffset now
)
{
    public const int MaxConnectors = 256;

    // A charger may queue messages for as long as it is offline, but a stamp older than this comes from a clock that
    // was never set.
    public static readonly TimeSpan LongestOffline = TimeSpan.FromDays(14);

    public ChargerRecord Charger => charger;

    public StationRow Station => station;

    public List<TransactionRow> Rows => rows;

    public OcppSettings Settings => settings;

    public DateTimeOffset Now => now;

    public SessionEvents Sessions => field ??= new(this);

    public TransactionReadings Readings => field ??= new(this);

    public CarLimits Cars => field ??= new(this);

    public List<InboundMessage> Messages { get; } = [];

    /// <summary>Things worth a line in the log.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>The charger's profiles may have to change.</summary>
    public bool ProfilesMayChange { get; private set; }

    public bool HasBooted { get; private set; }

    public IEnumerable<TransactionRow> Live => Rows.Where(row => row.EndedAt is null);

    public ElectricalSupply SupplyOf(TransactionRow row) => ElectricalSupply.Of(Charger, row, Settings);

    public void ReviewProfiles() => ProfilesMayChange = true;

    /// <summary>
    /// When something happened: at the charger's stamp where that can be true, and else when we heard of it.
    /// </summary>
    /// <param name="row">Corrects the stamp by what this transaction has shown of the charger's clock.</param>
    public DateTimeOffset TimeOf(DateTimeOffset? stamp, TransactionRow? row = null)
    {
        if (stamp is null)
        {
            return Now;
        }

        var clockError = row?.Meter.Clock?.Error ?? TimeSpan.Zero;
        var age = Now - stamp.Value - clockError;
        return age >= TimeSpan.Zero && age <= LongestOffline ? Now - age : Now;
    }

    public TransactionRow? LiveOn(int? connector) =>
        Live.FirstOrDefault(row => connector is not null && row.Connector == connector);

    public TransactionRow? Latest(string? transactionId) =>
        Rows.Where(row => row.TransactionId == transactionId).MaxBy(row => (row.ReceivedAt, row.EndedAt is null));

    /// <summary>The transaction that a key stands for, if it was opened before.</summary>
    public TransactionRow? Find(string key) => Rows.Find(row => row.SessionId == SessionIdFor(key));

    public TransactionRow Open(string key, string transactionId, DateTimeOffset? stamp)
    {
        Rows.Add(
            new()
            {
                SessionId = SessionIdFor(key),
                ChargerId = Charger.ChargerId,
                TransactionId = transactionId,
                ReceivedAt = Now,
                StartedAt = TimeOf(stamp),
                NewestEventAt = TimeOf(stamp),
                IsAllowed = Settings.Allows(null),
            }
        );
        return Rows[^1];
    }

    /// <summary>A reboot may have cost the charger its profiles.</summary>
    public void Boot()
    {
        Station.BootedAt = Now;
        Station.DefaultLimit = null;
        HasBooted = true;
    }

    public void SeeConnector(int connector)
    {
        ProfilesMayChange |= connector > Station.Connectors;
        Station.Connectors = Math.Max(Station.Connectors, connector);
    }

    /// <summary>Puts a transaction on a connector. One that is still there has lost its stop.</summary>
    public void Place(TransactionRow row, int connector)
    {
        if (row.EndedAt is null && LiveOn(connector) is { } previous)
        {
            Remarks.Add(
                $"Transaction {previous.TransactionId} is closed, because another has started on connector {connector}."
            );
            End(previous, row.StartedAt);
        }

        row.Connector = connector;
        SeeConnector(connector);
    }

    /// <summary>
    /// Takes the first accepted tag for the driver, since whoever stops a transaction may be someone else. A tag that
    /// cannot be an id is left out, or it would cost the car its session.
    /// </summary>
    public void Identify(TransactionRow row, string? tag)
    {
        if (row.DriverId is not null || string.IsNullOrWhiteSpace(tag) || !Settings.Allows(tag))
        {
            return;
        }

        if (tag.Any(char.IsControl) || Encoding.UTF8.GetByteCount(tag) > StatedLimits.IdBytes)
        {
            Remarks.Add(
                $"Transaction {row.TransactionId} has no driver: its tag is too long, or holds control characters."
            );
            return;
        }

        row.DriverId = tag;
        Sessions.CorrectStart(row);
    }

    /// <summary>
    /// Ends a transaction for good. A stop value is still taken afterwards, and corrects the session's energy.
    /// </summary>
    public void End(TransactionRow row, DateTimeOffset at, double? stopWh = null)
    {
        var wasLive = row.EndedAt is null;
        var before = row.Meter;
        ProfilesMayChange |= wasLive;
        row.EndedAt ??= Times.Max(at, row.StartedAt);
        row.Meter = stopWh is { } stop ? new EnergyRegister(Charger.MaxPower).End(before, new(stop, at)) : before;
        if (wasLive || row.Meter != before)
        {
            Sessions.AnnounceEnd(row, at);
        }
    }

    /// <summary>
    /// A connector says that it is free. Such a status may overtake queued messages, and may itself be old.
    /// </summary>
    public void Vacate(TransactionRow? row, DateTimeOffset? stamp)
    {
        if (row is not { IsPluggedIn: true })
        {
            return;
        }

        var isBeforeStartOnFastClock = stamp > Now && stamp <= row.StartStamp;
        if (TimeOf(stamp) > row.StartedAt && !isBeforeStartOnFastClock)
        {
            End(row, TimeOf(stamp, row));
        }
    }

    private string SessionIdFor(string key) => OcppIds.Session(Charger.ChargerId, key);
}
