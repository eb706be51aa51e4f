using System.Text.Json;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>OCPP 2.0.1, where the charger names its transactions and numbers their events.</summary>
internal sealed class Ocpp201 : Dialect
{
    private const int MaxTransactionIdLength = 128;

    public override string Subprotocol => "ocpp2.0.1";

    public override string MalformedCode => "RpcFrameworkError";

    public override CapabilityNames CapabilityNames { get; } =
        new("RateUnit", "PeriodsPerSchedule", "ProfileStackLevel", null);

    public override MeteringNames MeteringNames { get; } = new("TxUpdatedMeasurands", "TxUpdatedInterval");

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
            "Authorize" => new ImmediateResult(new { idTokenInfo = TokenInfo(settings.Allows(TagOf(payload))) }),
            "StatusNotification" => OnEvse(payload, (transactions, evse) => Status(transactions, evse, payload)),
            "MeterValues" => OnEvse(payload, (transactions, evse) => MeterValues(transactions, evse, payload)),
            "TransactionEvent" => payload.Field("transactionInfo").Field("transactionId").Text()
                is { Length: > 0 and <= MaxTransactionIdLength } id
                ? new StoredResult(id, transactions => TransactionEvent(transactions, id, payload))
                : new ErrorResponse("FormatViolation", "transactionInfo.transactionId is missing or too long."),
            "NotifyEVChargingNeeds" => new StoredResult(null, transactions =>
                EvChargingNeeds.Apply(transactions, payload)
            ),
            "NotifyEVChargingSchedule" => new ImmediateResult(new { status = "Accepted" }),
            "DataTransfer" => new ImmediateResult(new { status = "UnknownVendorId" }),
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
            or "SecurityEventNotification" => new ImmediateResult(EmptyPayload),
            "Get15118EVCertificate" or "GetCertificateStatus" or "SignCertificate" => new ErrorResponse(
                "NotSupported",
                "Certificates are not managed here."
            ),
            _ => new ErrorResponse("NotImplemented", "A charger has no such action in OCPP 2.0.1."),
        };

    public override (string Action, object Payload) AskFor(IEnumerable<string> names) =>
        (
            "GetVariables",
            new
            {
                getVariableData = names.Select(name => new { component = ComponentOf(name), variable = new { name } }),
            }
        );

    public override IEnumerable<(string? Name, JsonElement Value)> ReadValues(JsonElement answer) =>
        answer
            .Field("getVariableResult")
            .OneOrMany()
            .Where(result => result.Field("attributeStatus").Text() == "Accepted")
            .Select(result => (result.Field("variable").Field("name").Text(), result.Field("attributeValue")));

    public override (string Action, object Payload) Change(string name, string value)
    {
        var change = new
        {
            component = ComponentOf(name),
            variable = new { name },
            attributeValue = value,
        };
        return ("SetVariables", new { setVariableData = new[] { change } });
    }

    public override string? ReadChangeStatus(JsonElement answer) =>
        answer.Field("setVariableResult").OneOrMany().FirstOrDefault().Field("attributeStatus").Text();

    public override object Clear(int profileId) => new { chargingProfileId = profileId };

    public override object Clear(ProfilePurpose purpose) =>
        new { chargingProfileCriteria = new { chargingProfilePurpose = NameOf(purpose) } };

    public override object Write(ChargingProfile profile) =>
        new
        {
            evseId = profile.Connector,
            chargingProfile = new
            {
                id = profile.Id,
                transactionId = profile.TransactionId,
                stackLevel = profile.Format.StackLevel,
                chargingProfilePurpose = NameOf(profile.Purpose),
                chargingProfileKind = KindOf(profile),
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

    private static string NameOf(ProfilePurpose purpose) =>
        purpose switch
        {
            ProfilePurpose.StationMaximum => "ChargingStationMaxProfile",
            ProfilePurpose.Default => "TxDefaultProfile",
            _ => "TxProfile",
        };

    private object ComponentOf(string variable) =>
        new { name = CapabilityNames.All.Contains(variable) ? "SmartChargingCtrlr" : "SampledDataCtrlr" };

    private static object TokenInfo(bool isAllowed) => new { status = isAllowed ? "Accepted" : "Invalid" };

    private static string? TagOf(JsonElement payload) => payload.Field("idToken").Field("idToken").Text();

    private static CallResponse OnEvse(JsonElement payload, Action<TransactionLog, int> apply)
    {
        if (ConnectorOf(payload.Field("evseId")) is not { } evse)
        {
            return new ImmediateResult(EmptyPayload);
        }

        return new StoredResult(null, transactions =>
        {
            transactions.SeeConnector(evse);
            apply(transactions, evse);
            return EmptyPayload;
        });
    }

    private static void Status(TransactionLog transactions, int evse, JsonElement payload)
    {
        var status = payload.Field("connectorStatus").Text();
        if (status == "Faulted")
        {
            transactions.Statuses.ReportFault(evse, code: null);
        }

        // An EVSE's other plugs may well be free or shut off while one is in use.
        var plug = transactions.LiveOn(evse)?.Plug;
        var isItsPlug = plug is null
            ? status is "Faulted" or "Occupied"
            : plug == payload.Field("connectorId").WholeNumber();
        if (isItsPlug)
        {
            transactions.Statuses.Record(evse, status, payload.Field("timestamp").Time());
        }
    }

    private static void MeterValues(TransactionLog transactions, int evse, JsonElement payload)
    {
        var readings = MeterSample.ReadAll(payload.Field("meterValue"));
        if (transactions.Recovery.ForConnector(evse, readings) is { } row)
        {
            transactions.Readings.Record(row, readings);
        }
    }

    private static object TransactionEvent(TransactionLog transactions, string id, JsonElement payload)
    {
        var report = new TransactionEvent(id, payload.Field("eventType").Text(), payload.Field("timestamp").Time())
        {
            MayBeLocalTime = payload.Field("timestamp").LacksOffset(),
            Sequence = payload.Field("seqNo").WholeNumber(),
            WasOffline = payload.Field("offline").ValueKind == JsonValueKind.True,
            Evse = ConnectorOf(payload.Field("evse").Field("id")),
            Plug = payload.Field("evse").Field("connectorId").WholeNumber(),
            Tag = TagOf(payload),
            IsAnonymous = payload.Field("idToken").Field("type").Text() == "NoAuthorization",
            ChargingState = payload.Field("transactionInfo").Field("chargingState").Text(),
            Phases = payload.Field("numberOfPhasesUsed").WholeNumber(),
            Readings = MeterSample.ReadAll(payload.Field("meterValue")),
        };
        report.Apply(transactions);
        return report.Tag is null
            ? EmptyPayload
            : new { idTokenInfo = TokenInfo(transactions.Settings.Allows(report.Tag)) };
    }
}
