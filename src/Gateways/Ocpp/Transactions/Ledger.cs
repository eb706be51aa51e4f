using System.Security.Cryptography;
using System.Text;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// One charger's transactions while one of its calls is handled, and the session events that the call gives rise to. There is no I/O here.
/// Ids are derived from what the charger sent, so a call that is repeated after a crash gives the same session again.
/// </summary>
/// <param name="Rows">The live transactions, and those with the id that the call names.</param>
public sealed partial record Ledger(
    ChargerRecord Charger,
    StationRow Station,
    List<TransactionRow> Rows,
    OcppSettings Settings,
    DateTimeOffset Now
)
{
    public const int MaxConnectors = 256;

    private const int LongestIdPrefix = 48;

    // A charger may queue messages for as long as it is offline, but a stamp older than this comes from a clock that was never set.
    private static readonly TimeSpan LongestOffline = TimeSpan.FromDays(14);
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(1);

    public List<InboundMessage> Messages { get; } = [];

    /// <summary>Things worth a line in the log.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>The charger's profiles may have to change.</summary>
    public bool NeedsSteering { get; private set; }

    public bool HasBooted { get; private set; }

    public IEnumerable<TransactionRow> Live => Rows.Where(row => row.EndedAt is null);

    public static string Digest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 8);

    /// <summary>When something happened: at the charger's stamp where that can be true, and else when we heard of it.</summary>
    /// <param name="row">Corrects the stamp by what this transaction has shown of the charger's clock.</param>
    public DateTimeOffset TimeOf(DateTimeOffset? stamp, TransactionRow? row = null) =>
        Now - stamp - (row?.Meter.Clock?.Error ?? TimeSpan.Zero) is { Ticks: >= 0 } age && age <= LongestOffline
            ? Now - age
            : Now;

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
    public void Boot() => (Station.BootedAt, Station.DefaultLimit, HasBooted) = (Now, null, true);

    public void SeeConnector(int connector)
    {
        NeedsSteering |= connector > Station.Connectors;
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
    /// Takes the first accepted tag for the driver, since whoever stops a transaction may be someone else. A tag that cannot
    /// be an id is left out, or it would cost the car its session.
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
        Reannounce(row);
    }

    /// <summary>Makes the transaction a session, once that is possible and if it is not one yet.</summary>
    public void Admit(TransactionRow row)
    {
        if (row is not { Announcements: 0, IsAllowed: true, Connector: not null })
        {
            return;
        }

        if (row.EndedAt is null && Live.Where(other => other.Announcements > 0).ToList() is [_, ..] others)
        {
            ShareSupply([row, .. others]);
        }

        Announce(row);
        if (row.EndedAt is { } end)
        {
            AnnounceEnd(row, end);
        }
    }

    /// <summary>Ends a transaction for good. A stop value is still taken afterwards, and corrects the session's energy.</summary>
    public void End(TransactionRow row, DateTimeOffset at, double? stopWh = null)
    {
        var (wasLive, before) = (row.EndedAt is null, row.Meter);
        NeedsSteering |= wasLive;
        row.EndedAt ??= Times.Max(at, row.StartedAt);
        row.Meter = stopWh is { } stop ? Meter.End(before, new(stop, at)) : before;
        if (wasLive || row.Meter != before)
        {
            AnnounceEnd(row, at);
        }
    }

    /// <summary>A connector says that it is free. Such a status may overtake queued messages, and may itself be old.</summary>
    public void Vacate(TransactionRow? row, DateTimeOffset? stamp)
    {
        if (row is { IsPluggedIn: true } && TimeOf(stamp) > row.StartedAt && !(stamp <= row.StartStamp && stamp > Now))
        {
            End(row, TimeOf(stamp, row));
        }
    }

    // Cars at one station share its rating, so the station becomes a feeder of its own, and the plan splits it.
    private void ShareSupply(List<TransactionRow> rows)
    {
        Messages.Add(
            new FeederRegistered
            {
                OccurredAt = Now,
                FeederId = StationFeederId,
                ParentId = Charger.FeederId,
                MaxKw = Charger.MaxPower.Kilowatts,
            }
        );
        foreach (var row in rows.Where(row => !row.SharesSupply))
        {
            row.SharesSupply = true;
            Reannounce(row);
        }
    }

    private void Reannounce(TransactionRow row)
    {
        if (row is { Announcements: > 0, EndedAt: null })
        {
            Announce(row);
        }
    }

    private void Announce(TransactionRow row)
    {
        var supply = Supply.Of(Charger, row, Settings);
        NeedsSteering = true;
        Messages.Add(
            new SessionStarted
            {
                // The newest message wins, so each correction is dated a moment after the last.
                OccurredAt = row.StartedAt + (Tick * row.Announcements++),
                SessionId = row.SessionId,
                ChargerId = Charger.ChargerId,
                FeederId = row.SharesSupply ? StationFeederId : Charger.FeederId,
                MaxPowerKw = supply.MaxPower.Kilowatts,
                MinPowerKw = supply.MinPower.Kilowatts,
                DriverId = row.DriverId,
                ConfirmsSetpoints = true,
                InitialKw = (Station.DefaultLimit ?? Charger.MaxPower).Kilowatts,
            }
        );
    }

    private void AnnounceEnd(TransactionRow row, DateTimeOffset at)
    {
        if (row.Announcements > 0)
        {
            Messages.Add(
                new SessionEnded
                {
                    OccurredAt = NextEventAt(row, at),
                    SessionId = row.SessionId,
                    DeliveredKwh = DeliveredKwh(row),
                }
            );
        }
    }

    private static DateTimeOffset NextEventAt(TransactionRow row, DateTimeOffset at) =>
        row.NewestEventAt = Times.Max(at, row.NewestEventAt + Tick);

    private string StationFeederId =>
        $"ocpp:{(Charger.ChargerId.Length <= LongestIdPrefix ? Charger.ChargerId : SessionIdFor(""))}";

    private string SessionIdFor(string key)
    {
        var prefix = string.Concat(
            Charger.ChargerId.Take(LongestIdPrefix).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-')
        );
        return $"{prefix}-{Digest($"{Charger.ChargerId}\n{key}")}";
    }
}
