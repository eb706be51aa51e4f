using System.Text.Json;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Inventory;

/// <summary>Reads what a charger says of itself from its calls, in either version of OCPP.</summary>
internal static class StationReports
{
    private const int LongestText = 255;
    private const int MostConnectors = 2 * TransactionLog.MaxConnectors;

    /// <summary>The very same report, if the call says nothing of the charger.</summary>
    public static StationReport After(this StationReport report, Call call, DateTimeOffset now) =>
        call.Action switch
        {
            "BootNotification" => AfterBoot(report, call.Payload),
            "StatusNotification" => AfterStatus(report, call.Payload, now),
            "NotifyEvent" => call
                .Payload.Field("eventData")
                .Items()
                .Aggregate(report, (before, item) => AfterEvent(before, item, now)),
            _ => report,
        };

    /// <summary>What one connection has heard, with the gaps filled from what was known before.</summary>
    public static StationReport Over(this StationReport heard, StationReport? known)
    {
        if (known is null)
        {
            return heard;
        }

        var hasBooted = (heard.Vendor ?? heard.Model) is not null;
        var merged = (hasBooted ? heard : known) with { Protocol = heard.Protocol };

        // The two versions number connectors differently.
        merged = merged with { Connectors = heard.Protocol == known.Protocol ? known.Connectors : [] };
        foreach (var connector in heard.Connectors)
        {
            var status = connector.Status ?? Find(merged, connector)?.Status;
            merged = With(merged, connector with { Status = status });
        }

        return merged;
    }

    private static StationReport AfterBoot(StationReport report, JsonElement payload)
    {
        var station = payload.Field("chargingStation");
        return report with
        {
            Vendor = TextOf(payload, "chargePointVendor") ?? TextOf(station, "vendorName"),
            Model = TextOf(payload, "chargePointModel") ?? TextOf(station, "model"),
            SerialNumber = TextOf(payload, "chargePointSerialNumber")
                ?? TextOf(payload, "chargeBoxSerialNumber")
                ?? TextOf(station, "serialNumber"),
            Firmware = TextOf(payload, "firmwareVersion") ?? TextOf(station, "firmwareVersion"),
        };
    }

    private static StationReport AfterStatus(StationReport report, JsonElement payload, DateTimeOffset now)
    {
        if (payload.Field("connectorId").WholeNumber() is not { } connectorId)
        {
            return report;
        }

        var connector = new ConnectorReport(payload.Field("evseId").WholeNumber(), connectorId, now);
        if (TextOf(payload, "connectorStatus") is { } status)
        {
            // OCPP 2.0.1 gives the fault in an event of its own, which some chargers never clear.
            var held = Find(report, connector);
            var hasRecovered = held?.Status == "Faulted" && status != "Faulted";
            var kept = held is null || hasRecovered ? connector : held;
            return With(report, kept with { Status = status, ReportedAt = now });
        }

        var errorCode = TextOf(payload, "errorCode");
        connector = connector with
        {
            Status = TextOf(payload, "status"),
            ErrorCode = errorCode == "NoError" ? null : errorCode,
            VendorErrorCode = TextOf(payload, "vendorErrorCode"),
            Info = TextOf(payload, "info"),
        };
        return With(report, connector);
    }

    /// <summary>A component's problem stands for the error code of OCPP 1.6.</summary>
    private static StationReport AfterEvent(StationReport report, JsonElement item, DateTimeOffset now)
    {
        var component = item.Field("component");
        if (TextOf(item.Field("variable"), "name") is not ("Problem" or "Tripped" or "Overload"))
        {
            return report;
        }

        var evse = component.Field("evse");
        var place = new ConnectorReport(
            evse.Field("id").WholeNumber() ?? 0,
            evse.Field("connectorId").WholeNumber() ?? 0,
            now
        );
        var held = Find(report, place);
        var errorCode = TextOf(component, "name");
        var isActive =
            "true".Equals(TextOf(item, "actualValue"), StringComparison.OrdinalIgnoreCase)
            && item.Field("cleared").ValueKind != JsonValueKind.True;
        var faultless = place with { Status = held?.Status };
        if (!isActive)
        {
            var hasOtherFault = held?.ErrorCode is { } other && other != errorCode;
            return hasOtherFault ? report : With(report, faultless);
        }

        var faulty = faultless with
        {
            ErrorCode = errorCode,
            VendorErrorCode = TextOf(item, "techCode"),
            Info = TextOf(item, "techInfo"),
        };
        return With(report, faulty);
    }

    private static StationReport With(StationReport report, ConnectorReport connector)
    {
        var others = report.Connectors.Where(other => NumberOf(other) != NumberOf(connector));
        return report with { Connectors = [.. others.Append(connector).OrderBy(NumberOf).Take(MostConnectors)] };
    }

    private static ConnectorReport? Find(StationReport report, ConnectorReport connector) =>
        report.Connectors.FirstOrDefault(other => NumberOf(other) == NumberOf(connector));

    private static (int? Evse, int Connector) NumberOf(ConnectorReport connector) =>
        (connector.EvseId, connector.ConnectorId);

    private static string? TextOf(JsonElement parent, string name) =>
        parent.Field(name).Text()?.Trim() is { Length: > 0 } text
            ? string.Concat(text.EnumerateRunes().Take(LongestText))
            : null;
}
