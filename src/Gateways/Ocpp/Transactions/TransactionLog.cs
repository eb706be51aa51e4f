using System.Linq.Expressions;
using System.Text;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// One charger's transactions while one of its calls is handled: which there are, and when each starts and ends. There
/// is no I/O here: the caller stores the changed rows and <see cref="Messages"/>.
/// </summary>
/// <param name="rows">Those that <see cref="Needed"/> selects.</param>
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

    // For this long after its end, a status or a reading that names no transaction may show that one goes on.
    private static readonly TimeSpan EndInDoubt = TimeSpan.FromHours(1);

    /// <summary>The sessions of the rows as they are stored, with their deliveries. Others may be there too.</summary>
    public required IReadOnlyDictionary<string, LiveSession> StoredSessions { get; init; }

    public ChargerRecord Charger => charger;

    public StationRow Station => station;

    public List<TransactionRow> Rows => rows;

    public OcppSettings Settings => settings;

    public DateTimeOffset Now => now;

    public SessionEvents Sessions => field ??= new(this);

    public TransactionReadings Readings => field ??= new(this);

    public CarLimits Cars => field ??= new(this);

    public ConnectorStatuses Statuses => field ??= new(this);

    public TransactionRecovery Recovery => field ??= new(this);

    public List<InboundMessage> Messages { get; } = [];

    public List<AlertRecord> Alerts { get; } = [];

    /// <summary>Things worth a line in the log.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>The charger's profiles may have to change.</summary>
    public bool ProfilesMayChange { get; private set; }

    /// <summary>What a relayed charger's back office has said of the call's tag. No list of ours counts then.</summary>
    public bool? Verdict { get; set; }

    public bool HasBooted { get; private set; }

    public IEnumerable<TransactionRow> Live => Rows.Where(row => row.EndedAt is null);

    /// <summary>Which of a charger's transactions a call can bear on.</summary>
    public static Expression<Func<TransactionRow, bool>> Needed(string? transactionId, DateTimeOffset now)
    {
        var since = now - EndInDoubt;
        return row => row.EndedAt == null || row.EndedAt > since || row.TransactionId == transactionId;
    }

    /// <summary>Applies a call, and gives the payload of its result.</summary>
    public object Apply(StoredResult call)
    {
        Recovery.FollowEndedSessions();
        return call.Apply(this);
    }

    public ElectricalSupply SupplyOf(TransactionRow row) => ElectricalSupply.Of(Charger, row, Settings);

    public bool Allows(string? tag) => Verdict ?? Settings.Allows(tag);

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

    /// <param name="mayBeLocalTime">The stamp came without an offset.</param>
    public TransactionRow Open(string key, string transactionId, DateTimeOffset? stamp, bool mayBeLocalTime = false)
    {
        var clock = mayBeLocalTime ? ChargerClock.InLocalTime(stamp, Now) : null;
        var startedAt = TimeOf(stamp + (clock?.Error ?? TimeSpan.Zero));
        Rows.Add(
            new()
            {
                SessionId = SessionIdFor(key),
                ChargerId = Charger.ChargerId,
                TransactionId = transactionId,
                ReceivedAt = Now,
                StartedAt = startedAt,
                NewestEventAt = startedAt,
                Meter = new() { Clock = clock },
                IsAllowed = Allows(null),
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
        if (row.DriverId is not null || string.IsNullOrWhiteSpace(tag) || !Allows(tag))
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
    /// Ends a session for good. A stop value is still taken afterwards, and corrects the session's energy.
    /// </summary>
    public void End(TransactionRow row, DateTimeOffset at, double? stopWh = null)
    {
        // Forecasts learn from the session, and must not take it for one with no power.
        Statuses.SetStandstill(row, null);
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
        var isAfterStart = Times.Max(TimeOf(stamp), TimeOf(stamp, row)) > row.StartedAt;
        if (isAfterStart && !isBeforeStartOnFastClock)
        {
            End(row, TimeOf(stamp, row));
        }
    }

    private string SessionIdFor(string key) => OcppIds.Session(Charger.ChargerId, key);
}
