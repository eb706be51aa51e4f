using System.Globalization;
using System.Text.Json;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>Applies the OCPP 1.6 calls that bear on transactions, and gives the payloads of their results.</summary>
internal static class Ocpp16Transactions
{
    public static object TagInfo(bool isAllowed) => new { status = isAllowed ? "Accepted" : "Invalid" };

    public static string IdOf(JsonElement payload) =>
        (payload.Field("transactionId").WholeNumber() ?? 0).ToString(CultureInfo.InvariantCulture);

    // A charger that never got our answer to its start says -1 or 0.
    private static bool HasRealId(JsonElement payload) => payload.Field("transactionId").WholeNumber() > 0;

    private static string? TagDigestOf(JsonElement payload) =>
        payload.Field("idTag").Text() is { Length: > 0 } tag ? OcppIds.Digest(tag.ToUpperInvariant()) : null;

    private static double? Register(JsonElement value)
    {
        var wattHours = value.Number();
        return wattHours is >= 0 and < 1e15 ? wattHours : null;
    }

    public static object Status(TransactionLog transactions, JsonElement payload)
    {
        var connector = Dialect.ConnectorOf(payload.Field("connectorId"));
        var status = payload.Field("status").Text();
        if (status == "Faulted")
        {
            transactions.Statuses.ReportFault(connector, payload.Field("errorCode").Text());
        }

        if (connector is { } place)
        {
            transactions.SeeConnector(place);
            transactions.Statuses.Record(place, status, payload.Field("timestamp").Time());
        }

        return Dialect.EmptyPayload;
    }

    /// <param name="givenId">The id that the charger's back office has given the transaction.</param>
    public static StoredResult Start(JsonElement payload, string chargerId, int? givenId = null)
    {
        var connector = Dialect.ConnectorOf(payload.Field("connectorId"));
        var stamp = payload.Field("timestamp").Time();
        var startWh = Register(payload.Field("meterStart"));

        // The message id is no guide to a repeat, so the transaction's id comes from what the start says.
        var key = FormattableString.Invariant($"start {connector} {TagDigestOf(payload)} {startWh} {stamp:O}");
        var id = givenId ?? 1 + (int)(Convert.ToUInt32(OcppIds.Digest(chargerId + key)[..8], 16) % int.MaxValue);

        // A back office that gives a repeated start a new id has made it a new transaction.
        key += givenId is null ? "" : FormattableString.Invariant($" as {id}");
        return new(id.ToString(CultureInfo.InvariantCulture), transactions =>
        {
            var row = transactions.Find(key);
            if (row is null)
            {
                var mayBeLocalTime = payload.Field("timestamp").LacksOffset();
                row = transactions.Open(key, id.ToString(CultureInfo.InvariantCulture), stamp, mayBeLocalTime);
                row.StartStamp = stamp;
                row.TagDigest = TagDigestOf(payload);
                row.IsPluggedIn = true;
                row.IsAllowed = transactions.Allows(payload.Field("idTag").Text());
                transactions.Identify(row, payload.Field("idTag").Text());
                transactions.Readings.RecordStart(row, startWh);
                if (connector is not null)
                {
                    transactions.Place(row, connector.Value);
                }

                transactions.Sessions.Admit(row);
            }

            return new { transactionId = id, idTagInfo = TagInfo(row.IsAllowed) };
        });
    }

    public static object MeterValues(TransactionLog transactions, JsonElement payload)
    {
        var readings = MeterSample.ReadAll(payload.Field("meterValue"));

        // Connector 0 is the station's main meter.
        if (payload.Field("connectorId").WholeNumber() != 0 && RowFor(transactions, payload, readings) is { } row)
        {
            transactions.Readings.Record(row, readings);
        }

        return Dialect.EmptyPayload;
    }

    public static object Stop(TransactionLog transactions, JsonElement payload)
    {
        var stamp = payload.Field("timestamp").Time();
        var stopWh = Register(payload.Field("meterStop"));
        var row = HasRealId(payload) ? transactions.Latest(IdOf(payload)) : null;
        var key = FormattableString.Invariant($"stop {IdOf(payload)} {stopWh} {stamp:O}");
        if (row is null && transactions.Find(key) is null)
        {
            // The stop is kept as a record of its own, so that its repeat cannot close a later session.
            var candidates = HasRealId(payload)
                ? []
                : transactions.Live.Where(live => CouldEnd(live, TagDigestOf(payload), stopWh, stamp)).ToList();
            var record = transactions.Open(key, IdOf(payload), stamp);
            record.EndStamp = stamp;
            transactions.End(record, transactions.TimeOf(stamp), stopWh);
            row = candidates is [var only] ? only : null;
            transactions.Remarks.Add(
                $"A stop names the unknown transaction {IdOf(payload)}. It closes {row?.SessionId ?? "no session"}."
            );
        }

        if (row is not null)
        {
            row.EndStamp ??= stamp;
            transactions.End(row, transactions.TimeOf(stamp, row), stopWh);
        }

        return Dialect.EmptyPayload;
    }

    private static TransactionRow? RowFor(TransactionLog transactions, JsonElement payload, List<MeterSample> readings)
    {
        var connector = Dialect.ConnectorOf(payload.Field("connectorId"));
        if (!HasRealId(payload))
        {
            return transactions.Recovery.ForConnector(connector, readings);
        }

        if (transactions.Latest(IdOf(payload)) is not { } known)
        {
            return transactions.Recovery.Adopt(IdOf(payload), connector, readings);
        }

        return readings is [.., var newest] ? transactions.Recovery.Resume(known, readings, newest.Stamp) : known;
    }

    private static bool CouldEnd(TransactionRow row, string? tagDigest, double? stopWh, DateTimeOffset? stamp) =>
        (tagDigest is null || row.TagDigest is null || tagDigest == row.TagDigest)
        && !(stopWh < row.Meter.Start?.Wh)
        && !(stamp < row.StartStamp);
}
