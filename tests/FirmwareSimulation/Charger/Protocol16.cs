using System.Globalization;
using System.Text.Json.Nodes;

namespace Aggregator.FirmwareSimulation;

internal sealed class Protocol16(ChargerModel model, ChargerSettings settings, CompositeSchedule profiles)
    : Protocol(model, settings, profiles)
{
    public override string Subprotocol => "ocpp1.6";

    public override OutgoingCall Boot() =>
        new("BootNotification", () => new { chargePointVendor = "Simulated", chargePointModel = "Firmware" });

    public override OutgoingCall Status(ConnectorState state, Transaction? transaction, string stamp)
    {
        var payload = new
        {
            connectorId = 1,
            status = state.ToString(),
            errorCode = state == ConnectorState.Faulted ? "GroundFailure" : "NoError",
            timestamp = stamp,
        };
        return new("StatusNotification", () => payload);
    }

    public override OutgoingCall Start(Transaction transaction, long registerWh, string stamp)
    {
        var payload = new
        {
            connectorId = 1,
            idTag = transaction.Tag,
            meterStart = registerWh,
            timestamp = stamp,
        };
        return new("StartTransaction", () => payload)
        {
            IsOfTransaction = true,
            OnResult = result => transaction.Id = result["transactionId"].ToString(),
        };
    }

    public override OutgoingCall Reading(Transaction transaction, List<Sample> samples, string stamp)
    {
        var meterValue = MeterValue(stamp, samples.Select(Write));
        return new("MeterValues", Payload) { IsOfTransaction = true };

        object Payload() =>
            new
            {
                connectorId = 1,
                transactionId = IdOf(transaction),
                meterValue,
            };
    }

    public override OutgoingCall Stop(Transaction transaction, long registerWh, string stamp)
    {
        return new("StopTransaction", Payload) { IsOfTransaction = true };

        object Payload() =>
            new
            {
                transactionId = IdOf(transaction),
                meterStop = registerWh,
                timestamp = stamp,
                reason = "EVDisconnected",
            };
    }

    public override object? Answer(string action, JsonNode payload) =>
        action switch
        {
            "GetConfiguration" => Configuration([.. payload["key"].AsArray().GetValues<string>()]),
            "ChangeConfiguration" => new { status = Change((string)payload["key"], (string)payload["value"]) },
            "ClearChargingProfile" => ClearResult(
                Profiles.Clear(
                    (int?)payload["id"],
                    (int?)payload["connectorId"],
                    InstalledProfile.PurposeOf(payload["chargingProfilePurpose"]),
                    (int?)payload["stackLevel"]
                )
            ),
            _ => null,
        };

    private static int IdOf(Transaction transaction) => int.Parse(transaction.Id ?? "-1", CultureInfo.InvariantCulture);

    private static object Write(Sample sample) =>
        new
        {
            value = sample.Value.ToString(CultureInfo.InvariantCulture),
            measurand = sample.Measurand,
            phase = sample.Phase,
            unit = sample.Unit,
        };

    private object Configuration(List<string> keys) =>
        new
        {
            configurationKey = keys.Where(key => Settings.Get(key) is not null)
                .Select(key => new
                {
                    key,
                    @readonly = key is not (ChargerSettings.MeasurandsKey or ChargerSettings.IntervalKey),
                    value = Settings.Get(key),
                }),
            unknownKey = keys.Where(key => Settings.Get(key) is null),
        };

    private string Change(string key, string value)
    {
        if (Settings.Get(key) is null)
        {
            return "NotSupported";
        }

        return Settings.TrySet(key, value) ? "Accepted" : "Rejected";
    }
}
