using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>Tells the rest of the service of a charger's transactions, as the messages of sessions.</summary>
public sealed class SessionEvents(TransactionLog log)
{
    // The newest message wins, so each is dated a moment after the last.
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(1);

    /// <summary>Makes the transaction a session, once that is possible and if it is not one yet.</summary>
    /// <param name="isDrawing">A car that may not charge gets a session only once it draws, and is offered nothing.</param>
    public void Admit(TransactionRow row, bool isDrawing = false)
    {
        if (row.Announcements > 0 || !(row.IsAllowed || isDrawing) || row.Connector is null)
        {
            return;
        }

        var others = log.Live.Where(IsLiveSession).ToList();
        if (row.EndedAt is null && others.Count > 0)
        {
            MoveToStationFeeder([row, .. others]);
        }

        AnnounceStart(row);
        if (row.EndedAt is { } end)
        {
            AnnounceEnd(row, end);
        }
    }

    /// <summary>Repeats the start of a live session, with what has been learnt of it since.</summary>
    public void CorrectStart(TransactionRow row)
    {
        if (IsLiveSession(row))
        {
            AnnounceStart(row);
        }
    }

    /// <param name="fill">Adds the news to an update that has only its time and session.</param>
    public void AnnounceUpdate(TransactionRow row, DateTimeOffset at, Func<SessionUpdated, SessionUpdated> fill)
    {
        if (IsLiveSession(row))
        {
            log.Messages.Add(fill(new() { OccurredAt = NextEventAt(row, at), SessionId = row.SessionId }));
        }
    }

    public void AnnounceEnd(TransactionRow row, DateTimeOffset at)
    {
        if (row.Announcements == 0)
        {
            return;
        }

        log.Messages.Add(
            new SessionEnded
            {
                OccurredAt = NextEventAt(row, at),
                SessionId = row.SessionId,
                DeliveredKwh = EnergyRegister.DeliveredKwh(row.Meter),
            }
        );
    }

    private static bool IsLiveSession(TransactionRow row) => row.Announcements > 0 && row.EndedAt is null;

    private static DateTimeOffset NextEventAt(TransactionRow row, DateTimeOffset at)
    {
        row.NewestEventAt = Times.Max(at, row.NewestEventAt + Tick);
        return row.NewestEventAt;
    }

    // Cars at one station share its rating, so the station becomes a feeder of its own, and the plan splits it.
    private void MoveToStationFeeder(List<TransactionRow> rows)
    {
        log.Messages.Add(
            new FeederRegistered
            {
                OccurredAt = log.Now,
                FeederId = OcppIds.StationFeeder(log.Charger.ChargerId),
                ParentId = log.Charger.FeederId,
                MaxKw = log.Charger.MaxPower.Kilowatts,
            }
        );
        foreach (var row in rows.Where(row => !row.SharesSupply))
        {
            row.SharesSupply = true;
            CorrectStart(row);
        }
    }

    private void AnnounceStart(TransactionRow row)
    {
        var charger = log.Charger;
        var supply = log.SupplyOf(row);
        if (!row.IsAllowed || ConnectorStatuses.IsOutOfOrder(row))
        {
            supply = supply with { MaxPower = Power.Zero };
        }

        var isUnderDefault = row.IsAllowed && !row.Meter.IsFoundRunning;
        var defaultLimit = isUnderDefault ? log.Station.DefaultLimit : null;
        log.Messages.Add(
            new SessionStarted
            {
                OccurredAt = row.StartedAt + (Tick * row.Announcements),
                SessionId = row.SessionId,
                ChargerId = charger.ChargerId,
                FeederId = row.SharesSupply ? OcppIds.StationFeeder(charger.ChargerId) : charger.FeederId,
                MaxPowerKw = supply.MaxPower.Kilowatts,
                MinPowerKw = supply.MinPower.Kilowatts,
                DriverId = row.DriverId,
                ConfirmsSetpoints = true,
                InitialKw = (defaultLimit ?? charger.MaxPower).Kilowatts,
            }
        );
        row.Announcements++;
        log.ReviewProfiles();
    }
}
