using System.Text.Json.Nodes;

namespace Aggregator.FirmwareSimulation;

internal sealed class Protocol201(ChargerModel model, ChargerSettings settings, CompositeSchedule profiles)
    : Protocol(model, settings, profiles)
{
    private int _transactionCount;

    public override string Subprotocol => "ocpp2.0.1";

    public override OutgoingCall Boot()
    {
        var chargingStation = new { vendorName = "Simulated", model = "Firmware" };
        return new("BootNotification", () => new { reason = "PowerUp", chargingStation });
    }

    public override OutgoingCall Status(ConnectorState state, Transaction? transaction, string stamp)
    {
        var isOfConnector = state is ConnectorState.Available or ConnectorState.Faulted;
        if (transaction is not null && !isOfConnector)
        {
            return Event(transaction, "Updated", "ChargingStateChanged", stamp, state.ToString(), meterValue: null);
        }

        var payload = new
        {
            timestamp = stamp,
            connectorStatus = isOfConnector ? state.ToString() : "Occupied",
            evseId = 1,
            connectorId = 1,
        };
        return new("StatusNotification", () => payload);
    }

    public override OutgoingCall Start(Transaction transaction, long registerWh, string stamp)
    {
        transaction.Id = $"tx-{++_transactionCount}";
        return Event(transaction, "Started", "Authorized", stamp, "EVConnected", Register(registerWh, stamp));
    }

    public override OutgoingCall Reading(Transaction transaction, List<Sample> samples, string stamp)
    {
        var meterValue = MeterValue(stamp, samples.Select(Write));
        return Event(transaction, "Updated", "MeterValuePeriodic", stamp, chargingState: null, meterValue);
    }

    public override OutgoingCall Stop(Transaction transaction, long registerWh, string stamp) =>
        Event(transaction, "Ended", "EVCommunicationLost", stamp, "Idle", Register(registerWh, stamp));

    public override object? Answer(string action, JsonNode payload) =>
        action switch
        {
            "GetVariables" => new { getVariableResult = payload["getVariableData"].AsArray().Select(Get).ToList() },
            "SetVariables" => new { setVariableResult = payload["setVariableData"].AsArray().Select(Set).ToList() },
            "ClearChargingProfile" => Clear((int?)payload["chargingProfileId"], payload["chargingProfileCriteria"]),
            _ => null,
        };

    private static OutgoingCall Event(
        Transaction transaction,
        string eventType,
        string triggerReason,
        string stamp,
        string? chargingState,
        object? meterValue
    )
    {
        // As in libocpp, only the first event names the EVSE.
        var isFirst = transaction.EventCount == 0;
        var payload = new
        {
            eventType,
            timestamp = stamp,
            triggerReason,
            seqNo = transaction.EventCount++,
            transactionInfo = new { transactionId = transaction.Id, chargingState },
            evse = isFirst ? new { id = 1, connectorId = 1 } : null,
            idToken = isFirst ? new { idToken = transaction.Tag, type = "ISO14443" } : null,
            meterValue,
        };
        return new("TransactionEvent", () => payload) { IsOfTransaction = true };
    }

    private static object Write(Sample sample) =>
        new
        {
            value = sample.Value,
            measurand = sample.Measurand,
            phase = sample.Phase,
            unitOfMeasure = new { unit = sample.Unit },
        };

    private static string KeyOf(JsonNode request) =>
        $"{request["component"]["name"]}.{request["variable"]["name"]}" switch
        {
            "SampledDataCtrlr.TxUpdatedMeasurands" => ChargerSettings.MeasurandsKey,
            "SampledDataCtrlr.TxUpdatedInterval" => ChargerSettings.IntervalKey,
            "SmartChargingCtrlr.RateUnit" => "ChargingScheduleAllowedChargingRateUnit",
            "SmartChargingCtrlr.PeriodsPerSchedule" => "ChargingScheduleMaxPeriods",
            "SmartChargingCtrlr.ProfileStackLevel" => "ChargeProfileMaxStackLevel",
            var unknown => unknown,
        };

    private static object VariableResult(JsonNode request, string attributeStatus, string? attributeValue = null) =>
        new
        {
            attributeStatus,
            attributeValue,
            component = request["component"],
            variable = request["variable"],
        };

    private object Register(long registerWh, string stamp) =>
        MeterValue(stamp, [Write(new(ChargerSettings.Register, registerWh, "Wh"))]);

    private object Get(JsonNode request) =>
        Settings.Get(KeyOf(request)) switch
        {
            null => VariableResult(request, "UnknownVariable"),
            "Current" => VariableResult(request, "Accepted", "A"),
            "Current,Power" => VariableResult(request, "Accepted", "A,W"),
            var value => VariableResult(request, "Accepted", value),
        };

    private object Set(JsonNode request)
    {
        if (Settings.Get(KeyOf(request)) is null)
        {
            return VariableResult(request, "UnknownVariable");
        }

        var isSet = Settings.TrySet(KeyOf(request), (string)request["attributeValue"]);
        return VariableResult(request, isSet ? "Accepted" : "Rejected");
    }

    private object Clear(int? id, JsonNode? criteria)
    {
        var purpose = InstalledProfile.PurposeOf(criteria?["chargingProfilePurpose"]);
        return ClearResult(Profiles.Clear(id, (int?)criteria?["evseId"], purpose, (int?)criteria?["stackLevel"]));
    }
}
