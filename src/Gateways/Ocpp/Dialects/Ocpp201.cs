using System.Text.Json;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>OCPP 2.0.1, where the charger names its transactions and numbers their events.</summary>
public sealed class Ocpp201 : Dialect
{
    private const int MaxTransactionIdLength = 128;
    private const double LargestBatteryWh = 2e6;

    public override string Subprotocol => "ocpp2.0.1";

    public override string GarbledCode => "RpcFrameworkError";

    public override CapabilityNames CapabilityNames { get; } =
        new("RateUnit", "PeriodsPerSchedule", "ProfileStackLevel", null);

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
            "Authorize" => new Answer(new { idTokenInfo = TokenInfo(settings.Allows(TagOf(payload))) }),
            "StatusNotification" => OnEvse(payload, (ledger, evse) => Status(ledger, evse, payload)),
            "MeterValues" => OnEvse(payload, (ledger, evse) => MeterValues(ledger, evse, payload)),
            "TransactionEvent" => payload.Field("transactionInfo").Field("transactionId").Text()
                is { Length: > 0 and <= MaxTransactionIdLength } id
                ? new Booking(id, ledger => TransactionEvent(ledger, id, payload))
                : new Refusal("FormatViolation", "transactionInfo.transactionId is missing or too long."),
            "NotifyEVChargingNeeds" => new Booking(null, ledger => Needs(ledger, payload)),
            "NotifyEVChargingSchedule" => new Answer(new { status = "Accepted" }),
            "DataTransfer" => new Answer(new { status = "UnknownVendorId" }),
            "ClearedChargingLimit"
            or "FirmwareStatusNotification"
            or "LogStatusNotification"
            or "NotifyChargingLimit"
            or "NotifyCustomerInformation"
            or "NotifyDisplayMessages"
            or "NotifyEvent"
            or "NotifyMonitoringReport"
            or "NotifyReport"
            or "PublishFirmwareStatusNotification"
            or "ReportChargingProfiles"
            or "ReservationStatusUpdate"
            or "SecurityEventNotification" => new Answer(Nothing),
            "Get15118EVCertificate" or "GetCertificateStatus" or "SignCertificate" => new Refusal(
                "NotSupported",
                "Certificates are not managed here."
            ),
            _ => new Refusal("NotImplemented", "A charger has no such action in OCPP 2.0.1."),
        };

    public override (string Action, object Payload) AskFor(IEnumerable<string> names) =>
        (
            "GetVariables",
            new
            {
                getVariableData = names.Select(name => new
                {
                    component = new { name = "SmartChargingCtrlr" },
                    variable = new { name },
                }),
            }
        );

    public override IEnumerable<(string? Name, JsonElement Value)> ReadValues(JsonElement answer) =>
        answer
            .Field("getVariableResult")
            .Items()
            .Where(result => result.Field("attributeStatus").Text() == "Accepted")
            .Select(result => (result.Field("variable").Field("name").Text(), result.Field("attributeValue")));

    public override object Write(ChargingProfile profile) =>
        new
        {
            evseId = profile.Connector,
            chargingProfile = new
            {
                id = profile.Id,
                transactionId = profile.TransactionId,
                stackLevel = profile.Format.StackLevel,
                chargingProfilePurpose = profile.Purpose switch
                {
                    ProfilePurpose.StationMaximum => "ChargingStationMaxProfile",
                    ProfilePurpose.Default => "TxDefaultProfile",
                    _ => "TxProfile",
                },
                chargingProfileKind = "Absolute",
                chargingSchedule = new[]
                {
                    new
                    {
                        id = profile.Id,
                        startSchedule = profile.Start,
                        duration = profile.DurationSeconds,
                        chargingRateUnit = profile.Format.Unit.ToString(),
                        chargingSchedulePeriod = PeriodsOf(profile),
                    },
                },
            },
        };

    private static object TokenInfo(bool isAllowed) => new { status = isAllowed ? "Accepted" : "Invalid" };

    private static string? TagOf(JsonElement payload) => payload.Field("idToken").Field("idToken").Text();

    private static Handling OnEvse(JsonElement payload, Action<Ledger, int> book) =>
        ConnectorOf(payload.Field("evseId")) is { } evse ? new Booking(null, ledger =>
            {
                ledger.SeeConnector(evse);
                book(ledger, evse);
                return Nothing;
            }) : new Answer(Nothing);

    private static void Status(Ledger ledger, int evse, JsonElement payload)
    {
        // An EVSE's other plugs may well be free while one is in use.
        var row = ledger.LiveOn(evse);
        if (
            payload.Field("connectorStatus").Text() == "Available"
            && row?.Plug is { } plug
            && plug == payload.Field("connectorId").Integer()
        )
        {
            ledger.Vacate(row, payload.Field("timestamp").Time());
        }
    }

    private static void MeterValues(Ledger ledger, int evse, JsonElement payload)
    {
        if (ledger.LiveOn(evse) is { } row)
        {
            ledger.Read(row, MeterSample.ReadAll(payload.Field("meterValue")));
        }
    }

    private static object TransactionEvent(Ledger ledger, string id, JsonElement payload)
    {
        var report = new TransactionEvent(id, payload.Field("eventType").Text(), payload.Field("timestamp").Time())
        {
            Sequence = payload.Field("seqNo").Integer(),
            WasOffline = payload.Field("offline").ValueKind == JsonValueKind.True,
            Evse = ConnectorOf(payload.Field("evse").Field("id")),
            Plug = payload.Field("evse").Field("connectorId").Integer(),
            Tag = TagOf(payload),
            IsAnonymous = payload.Field("idToken").Field("type").Text() == "NoAuthorization",
            ChargingState = payload.Field("transactionInfo").Field("chargingState").Text(),
            Phases = payload.Field("numberOfPhasesUsed").Integer(),
            Readings = MeterSample.ReadAll(payload.Field("meterValue")),
        };
        report.Book(ledger);
        return report.Tag is null ? Nothing : new { idTokenInfo = TokenInfo(ledger.Settings.Allows(report.Tag)) };
    }

    private static object Needs(Ledger ledger, JsonElement payload)
    {
        if (ledger.LiveOn(ConnectorOf(payload.Field("evseId"))) is not { Announcements: > 0 } row)
        {
            return new { status = "Rejected" };
        }

        var needs = payload.Field("chargingNeeds");
        var transfer = needs.Field("requestedEnergyTransfer").Text();
        int? phases = transfer switch
        {
            "AC_single_phase" => 1,
            "AC_two_phase" => 2,
            "AC_three_phase" => 3,
            _ => null,
        };
        var car = needs.Field(transfer == "DC" ? "dcChargingParameters" : "acChargingParameters");
        double? Positive(string name) => car.Field(name).Number() is > 0 and var value ? value : null;

        // A three-phase car at a one-phase charger still gets one phase.
        phases = phases > ledger.Charger.Phases ? ledger.Charger.Phases : phases;
        var maxWatts =
            transfer == "DC"
                ? Positive("evMaxPower") ?? (Positive("evMaxCurrent") * Positive("evMaxVoltage"))
                : Positive("evMaxCurrent") * (double)ledger.Settings.Volts * phases;
        var toFull =
            Positive("evEnergyCapacity")
            * Math.Max(0, (Positive("fullSoC") ?? 100) - (car.Field("stateOfCharge").Number() ?? double.NaN))
            / 100;
        var energyWh = car.Field("energyAmount").Number() ?? toFull;
        var limits = new CarNeeds(
            ledger.Now,
            IsDirectCurrent: transfer == "DC",
            MaxPeriods: payload.Field("maxScheduleTuples").Integer() is > 0 and var tuples ? tuples : null,
            MinAmps: Positive("evMinCurrent") is <= 80 and var amps ? amps : null,
            MaxKw: maxWatts is >= 1 and < 1e9 ? maxWatts / 1000 : null
        );
        double? socPercent = car.Field("stateOfCharge").Number() is >= 0 and <= 100 and var percent ? percent : null;
        ledger.UsePhases(row, phases);
        ledger.Need(
            row,
            limits,
            energyWh is >= 0 and <= LargestBatteryWh ? energyWh : null,
            needs.Field("departureTime").Time(),
            socPercent
        );
        return new { status = "Accepted" };
    }
}
