using System.Globalization;
using System.Text.Json;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>OCPP 1.6J. A transaction message is always confirmed, however odd: a refused one holds up the charger's whole queue.</summary>
public sealed class Ocpp16 : Dialect
{
    public override string Subprotocol => "ocpp1.6";

    public override string GarbledCode => "FormationViolation";

    public override CapabilityNames CapabilityNames { get; } =
        new(
            "ChargingScheduleAllowedChargingRateUnit",
            "ChargingScheduleMaxPeriods",
            "ChargeProfileMaxStackLevel",
            "NumberOfConnectors"
        );

    public override Handling Handle(
        string chargerId,
        string action,
        JsonElement payload,
        OcppSettings settings,
        DateTimeOffset now
    ) =>
        action switch
        {
            "BootNotification" => Boot(settings),
            "Heartbeat" => new Answer(new { currentTime = now }),
            "Authorize" => new Answer(new { idTagInfo = TagInfo(settings.Allows(payload.Field("idTag").Text())) }),
            "StatusNotification" => ConnectorOf(payload.Field("connectorId")) is { } connector
                ? new Booking(null, ledger => Status(ledger, connector, payload))
                : new Answer(Nothing),
            "StartTransaction" => Start(payload, chargerId),
            "MeterValues" => new Booking(IdOf(payload), ledger => MeterValues(ledger, payload)),
            "StopTransaction" => new Booking(IdOf(payload), ledger => Stop(ledger, payload)),
            "DataTransfer" => new Answer(new { status = "UnknownVendorId" }),
            "DiagnosticsStatusNotification"
            or "FirmwareStatusNotification"
            or "LogStatusNotification"
            or "SecurityEventNotification"
            or "SignedFirmwareStatusNotification" => new Answer(Nothing),
            "SignCertificate" => new Refusal("NotSupported", "Certificates are not managed here."),
            _ => new Refusal("NotImplemented", "A charger has no such action in OCPP 1.6."),
        };

    public override (string Action, object Payload) AskFor(IEnumerable<string> names) =>
        ("GetConfiguration", new { key = names });

    public override IEnumerable<(string? Name, JsonElement Value)> ReadValues(JsonElement answer) =>
        answer.Field("configurationKey").Items().Select(entry => (entry.Field("key").Text(), entry.Field("value")));

    public override object Write(ChargingProfile profile) =>
        new
        {
            connectorId = profile.Connector,
            csChargingProfiles = new
            {
                chargingProfileId = profile.Id,
                transactionId = int.TryParse(profile.TransactionId, CultureInfo.InvariantCulture, out var id)
                    ? id
                    : (int?)null,
                stackLevel = profile.Format.StackLevel,
                chargingProfilePurpose = profile.Purpose switch
                {
                    ProfilePurpose.StationMaximum => "ChargePointMaxProfile",
                    ProfilePurpose.Default => "TxDefaultProfile",
                    _ => "TxProfile",
                },
                chargingProfileKind = "Absolute",
                chargingSchedule = new
                {
                    startSchedule = profile.Start,
                    duration = profile.DurationSeconds,
                    chargingRateUnit = profile.Format.Unit.ToString(),
                    chargingSchedulePeriod = PeriodsOf(profile),
                },
            },
        };

    private static object TagInfo(bool isAllowed) => new { status = isAllowed ? "Accepted" : "Invalid" };

    private static string IdOf(JsonElement payload) =>
        (payload.Field("transactionId").Integer() ?? 0).ToString(CultureInfo.InvariantCulture);

    // A charger that never got our answer to its start says -1 or 0.
    private static bool HasRealId(JsonElement payload) => payload.Field("transactionId").Integer() > 0;

    private static string? TagDigestOf(JsonElement payload) =>
        payload.Field("idTag").Text() is { Length: > 0 } tag ? Ledger.Digest(tag.ToUpperInvariant()) : null;

    private static double? Register(JsonElement value) =>
        value.Number() is >= 0 and < 1e15 and var wattHours ? wattHours : null;

    private static object Status(Ledger ledger, int connector, JsonElement payload)
    {
        var stamp = payload.Field("timestamp").Time();
        ledger.SeeConnector(connector);
        switch (payload.Field("status").Text())
        {
            case "Available":
                ledger.Vacate(ledger.LiveOn(connector), stamp);
                break;
            case "SuspendedEV" or "SuspendedEVSE" or "Finishing":
                ledger.Pause(ledger.LiveOn(connector), stamp);
                break;
        }

        return Nothing;
    }

    private static Booking Start(JsonElement payload, string chargerId)
    {
        var (connector, stamp) = (ConnectorOf(payload.Field("connectorId")), payload.Field("timestamp").Time());
        var startWh = Register(payload.Field("meterStart"));

        // The message id is no guide to a repeat, so the transaction's id comes from what the start says.
        var key = FormattableString.Invariant($"start {connector} {TagDigestOf(payload)} {startWh} {stamp:O}");
        var id = 1 + (int)(Convert.ToUInt32(Ledger.Digest(chargerId + key)[..8], 16) % int.MaxValue);
        return new(id.ToString(CultureInfo.InvariantCulture), ledger =>
        {
            var row = ledger.Find(key);
            if (row is null)
            {
                row = ledger.Open(key, id.ToString(CultureInfo.InvariantCulture), stamp);
                (row.StartStamp, row.TagDigest, row.IsPluggedIn) = (stamp, TagDigestOf(payload), true);
                row.IsAllowed = ledger.Settings.Allows(payload.Field("idTag").Text());
                ledger.Identify(row, payload.Field("idTag").Text());
                ledger.Begin(row, startWh);
                if (connector is not null)
                {
                    ledger.Place(row, connector.Value);
                }

                ledger.Admit(row);
            }

            return new { transactionId = id, idTagInfo = TagInfo(row.IsAllowed) };
        });
    }

    private static object MeterValues(Ledger ledger, JsonElement payload)
    {
        var connector = ConnectorOf(payload.Field("connectorId"));
        var readings = MeterSample.ReadAll(payload.Field("meterValue"));
        var row = (HasRealId(payload) ? ledger.Latest(IdOf(payload)) : null) ?? ledger.LiveOn(connector);
        if (row is null && HasRealId(payload) && connector is not null && readings is [var first, ..])
        {
            // It began under another server. Without a session its car would be held to the default profile for good.
            row = ledger.Open($"adopted {IdOf(payload)}", IdOf(payload), first.Stamp);
            row.IsPluggedIn = true;
            ledger.Place(row, connector.Value);
            ledger.Admit(row);
        }

        // Connector 0 is the station's main meter.
        if (row is not null && payload.Field("connectorId").Integer() != 0)
        {
            ledger.Read(row, readings);
        }

        return Nothing;
    }

    private static object Stop(Ledger ledger, JsonElement payload)
    {
        var (stamp, stopWh) = (payload.Field("timestamp").Time(), Register(payload.Field("meterStop")));
        var row = HasRealId(payload) ? ledger.Latest(IdOf(payload)) : null;
        var key = FormattableString.Invariant($"stop {IdOf(payload)} {stopWh} {stamp:O}");
        if (row is null && ledger.Find(key) is null)
        {
            // The stop is kept as a record of its own, so that its repeat cannot close a later session.
            var candidates = HasRealId(payload)
                ? []
                : ledger.Live.Where(live => CouldEnd(live, TagDigestOf(payload), stopWh, stamp)).ToList();
            var record = ledger.Open(key, IdOf(payload), stamp);
            record.EndStamp = stamp;
            ledger.End(record, ledger.TimeOf(stamp), stopWh);
            row = candidates is [var only] ? only : null;
            ledger.Remarks.Add(
                $"A stop names the unknown transaction {IdOf(payload)}. It closes {row?.SessionId ?? "no session"}."
            );
        }

        if (row is not null)
        {
            row.EndStamp ??= stamp;
            ledger.End(row, ledger.TimeOf(stamp, row), stopWh);
        }

        return Nothing;
    }

    private static bool CouldEnd(TransactionRow row, string? tagDigest, double? stopWh, DateTimeOffset? stamp) =>
        (tagDigest is null || row.TagDigest is null || tagDigest == row.TagDigest)
        && !(stopWh < row.Meter.Start?.Wh)
        && !(stamp < row.StartStamp);
}
