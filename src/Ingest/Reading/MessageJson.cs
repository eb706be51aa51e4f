using Aggregator.Contracts;

namespace Aggregator.Ingest;

/// <summary>Reads each kind of message from its JSON fields. <see cref="MessageRules"/> checks the values.</summary>
internal static class MessageJson
{
    public static FeederRegistered ReadFeederRegistered(JsonFields json) =>
        new()
        {
            OccurredAt = json.Time("occurredAt"),
            FeederId = json.Text("feederId"),
            ParentId = json.OptionalText("parentId"),
            MaxKw = json.OptionalNumber("maxKw"),
            MinKw = json.OptionalNumber("minKw"),
            Zone = json.OptionalText("zone"),
        };

    public static FeederLimitUpdated ReadFeederLimitUpdated(JsonFields json) =>
        new()
        {
            OccurredAt = json.Time("occurredAt"),
            FeederId = json.Text("feederId"),
            LimitId = json.OptionalText("limitId"),
            Periods = json.Periods(period => new FeederLimitPeriod
            {
                Start = period.Time("start"),
                End = period.OptionalTime("end"),
                MaxKw = period.OptionalNumber("maxKw"),
                MinKw = period.OptionalNumber("minKw"),
            }),
        };

    public static BaseLoadUpdated ReadBaseLoadUpdated(JsonFields json) =>
        new()
        {
            OccurredAt = json.Time("occurredAt"),
            FeederId = json.Text("feederId"),
            Periods = json.Periods(period => new BaseLoadPeriod
            {
                Start = period.Time("start"),
                End = period.Time("end"),
                LoadKw = period.Number("loadKw"),
            }),
        };

    public static PricesPublished ReadPricesPublished(JsonFields json) =>
        new()
        {
            OccurredAt = json.Time("occurredAt"),
            Zone = json.OptionalText("zone"),
            Currency = json.OptionalText("currency"),
            Periods = json.Periods(period => new MarketPricePeriod
            {
                Start = period.Time("start"),
                End = period.Time("end"),
                PricePerMwh = period.Number("pricePerMwh"),
            }),
        };

    public static PositionAwarded ReadPositionAwarded(JsonFields json) =>
        new()
        {
            OccurredAt = json.Time("occurredAt"),
            Zone = json.OptionalText("zone"),
            Periods = json.Periods(period => new PowerKwPeriod
            {
                Start = period.Time("start"),
                End = period.Time("end"),
                PowerKw = period.Number("powerKw"),
            }),
        };

    public static ChargerRegistered ReadChargerRegistered(JsonFields json) =>
        new()
        {
            OccurredAt = json.Time("occurredAt"),
            ChargerId = json.Text("chargerId"),
            FeederId = json.Text("feederId"),
            MaxPowerKw = json.Number("maxPowerKw"),
            Phases = json.OptionalInteger("phases"),
            FallbackKw = json.OptionalNumber("fallbackKw"),
            Upstream = json.OptionalText("upstream"),
        };

    public static FeederRetired ReadFeederRetired(JsonFields json) =>
        new() { OccurredAt = json.Time("occurredAt"), FeederId = json.Text("feederId") };

    public static ChargerRetired ReadChargerRetired(JsonFields json) =>
        new() { OccurredAt = json.Time("occurredAt"), ChargerId = json.Text("chargerId") };

    public static SessionStarted ReadSessionStarted(JsonFields json)
    {
        var message = new SessionStarted
        {
            OccurredAt = json.Time("occurredAt"),
            SessionId = json.Text("sessionId"),
            ChargerId = json.Text("chargerId"),
            FeederId = json.Text("feederId"),
            MaxPowerKw = json.Number("maxPowerKw"),
        };
        return SessionFields.ReadInto(message, json);
    }

    public static SessionUpdated ReadSessionUpdated(JsonFields json)
    {
        var message = new SessionUpdated { OccurredAt = json.Time("occurredAt"), SessionId = json.Text("sessionId") };
        return SessionFields.ReadInto(message, json);
    }

    public static SessionEnded ReadSessionEnded(JsonFields json)
    {
        var message = new SessionEnded { OccurredAt = json.Time("occurredAt"), SessionId = json.Text("sessionId") };
        return SessionFields.ReadInto(message, json);
    }

    public static SetpointConfirmed ReadSetpointConfirmed(JsonFields json) =>
        new()
        {
            OccurredAt = json.Time("occurredAt"),
            SessionId = json.Text("sessionId"),
            Revision = json.Whole("revision"),
            Accepted = json.Flag("accepted"),
        };

    public static PreferencesUpdated ReadPreferencesUpdated(JsonFields json) =>
        new()
        {
            OccurredAt = json.Time("occurredAt"),
            ChargerId = json.OptionalText("chargerId"),
            DriverId = json.OptionalText("driverId"),
            ReadyBy = json.OptionalWeeklyTimes("readyBy"),
            MinEnergyKwh = json.OptionalNumber("minEnergyKwh"),
            Priority = json.OptionalInteger("priority"),
            NeverPause = json.OptionalFlag("neverPause"),
        };
}
