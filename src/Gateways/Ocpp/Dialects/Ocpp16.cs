using System.Globalization;
using System.Text.Json;
using Aggregator.Gateways.Ocpp.Profiles;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>
/// OCPP 1.6J. A transaction message is always confirmed, however odd: a refused one holds up the charger's whole queue.
/// </summary>
internal sealed class Ocpp16 : Dialect
{
    public override string Subprotocol => "ocpp1.6";

    public override string MalformedCode => "FormationViolation";

    public override CapabilityNames CapabilityNames { get; } =
        new(
            "ChargingScheduleAllowedChargingRateUnit",
            "ChargingScheduleMaxPeriods",
            "ChargeProfileMaxStackLevel",
            "NumberOfConnectors"
        );

    public override MeteringNames MeteringNames { get; } = new("MeterValuesSampledData", "MeterValueSampleInterval");

    public override CallResponse Handle(
        string chargerId,
        string action,
        JsonElement payload,
        OcppSettings settings,
        DateTimeOffset now
    ) =>
        action switch
        {
            "BootNotification" => Boot(settings),
            "Heartbeat" => new ImmediateResult(new { currentTime = now }),
            "Authorize" => new ImmediateResult(
                new { idTagInfo = Ocpp16Transactions.TagInfo(settings.Allows(payload.Field("idTag").Text())) }
            ),
            "StatusNotification" => new StoredResult(null, transactions =>
                Ocpp16Transactions.Status(transactions, payload)
            ),
            "StartTransaction" => Ocpp16Transactions.Start(payload, chargerId),
            "MeterValues" => new StoredResult(Ocpp16Transactions.IdOf(payload), transactions =>
                Ocpp16Transactions.MeterValues(transactions, payload)
            ),
            "StopTransaction" => new StoredResult(Ocpp16Transactions.IdOf(payload), transactions =>
                Ocpp16Transactions.Stop(transactions, payload)
            ),
            "DataTransfer" => new ImmediateResult(new { status = "UnknownVendorId" }),
            "DiagnosticsStatusNotification"
            or "FirmwareStatusNotification"
            or "LogStatusNotification"
            or "SecurityEventNotification"
            or "SignedFirmwareStatusNotification" => new ImmediateResult(EmptyPayload),
            "SignCertificate" => new ErrorResponse("NotSupported", "Certificates are not managed here."),
            _ => new ErrorResponse("NotImplemented", "A charger has no such action in OCPP 1.6."),
        };

    public override (string Action, object Payload) AskFor(IEnumerable<string> names) =>
        ("GetConfiguration", new { key = names });

    public override IEnumerable<(string? Name, JsonElement Value)> ReadValues(JsonElement answer) =>
        answer.Field("configurationKey").OneOrMany().Select(entry => (entry.Field("key").Text(), entry.Field("value")));

    public override (string Action, object Payload) Change(string name, string value) =>
        ("ChangeConfiguration", new { key = name, value });

    public override string? ReadChangeStatus(JsonElement answer) => answer.Field("status").Text();

    public override object Clear(int profileId) => new { id = profileId };

    public override object Clear(ProfilePurpose purpose) => new { chargingProfilePurpose = NameOf(purpose) };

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
                chargingProfilePurpose = NameOf(profile.Purpose),
                chargingProfileKind = KindOf(profile),
                chargingSchedule = new
                {
                    startSchedule = profile.Start,
                    duration = profile.DurationSeconds,
                    chargingRateUnit = profile.Format.Unit.ToString(),
                    chargingSchedulePeriod = PeriodsOf(profile),
                },
            },
        };

    private static string NameOf(ProfilePurpose purpose) =>
        purpose switch
        {
            ProfilePurpose.StationMaximum => "ChargePointMaxProfile",
            ProfilePurpose.Default => "TxDefaultProfile",
            _ => "TxProfile",
        };
}
