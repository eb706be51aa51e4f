using Aggregator.Contracts;

namespace Aggregator.Ingest;

/// <summary>One sort of inbound message: its name on the wire, and how it is read from JSON.</summary>
public sealed record MessageKind(string Name, Type Type, Func<JsonFields, InboundMessage> Read)
{
    public static IReadOnlyList<MessageKind> All { get; } = [Of("feeder-registered", json => new FeederRegistered
        {
            OccurredAt = json.Time("occurredAt"),
            FeederId = json.Text("feederId"),
            ParentId = json.OptionalText("parentId"),
            MaxKw = json.OptionalNumber("maxKw"),
            MinKw = json.OptionalNumber("minKw"),
            Zone = json.OptionalText("zone"),
        }), Of("feeder-limit-updated", json => new FeederLimitUpdated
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
        }), Of("base-load-updated", json => new BaseLoadUpdated
        {
            OccurredAt = json.Time("occurredAt"),
            FeederId = json.Text("feederId"),
            Periods = json.Periods(period => new BaseLoadPeriod
            {
                Start = period.Time("start"),
                End = period.Time("end"),
                LoadKw = period.Number("loadKw"),
            }),
        }), Of("prices-published", json => new PricesPublished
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
        }), Of("position-awarded", json => new PositionAwarded
        {
            OccurredAt = json.Time("occurredAt"),
            Zone = json.OptionalText("zone"),
            Periods = json.Periods(period => new PowerKwPeriod
            {
                Start = period.Time("start"),
                End = period.Time("end"),
                PowerKw = period.Number("powerKw"),
            }),
        }), Of("charger-registered", json => new ChargerRegistered
        {
            OccurredAt = json.Time("occurredAt"),
            ChargerId = json.Text("chargerId"),
            FeederId = json.Text("feederId"),
            MaxPowerKw = json.Number("maxPowerKw"),
            Phases = json.OptionalInteger("phases"),
            FallbackKw = json.OptionalNumber("fallbackKw"),
        }), Of("session-started", json => new SessionStarted
        {
            OccurredAt = json.Time("occurredAt"),
            SessionId = json.Text("sessionId"),
            ChargerId = json.Text("chargerId"),
            FeederId = json.Text("feederId"),
            MaxPowerKw = json.Number("maxPowerKw"),
            Departure = json.OptionalTime("departure"),
            MinEnergyKwh = json.OptionalNumber("minEnergyKwh"),
            MaxEnergyKwh = json.OptionalNumber("maxEnergyKwh"),
            MinPowerKw = json.OptionalNumber("minPowerKw"),
            NeverPause = json.OptionalFlag("neverPause"),
            InitialKw = json.OptionalNumber("initialKw"),
            ConfirmsSetpoints = json.OptionalFlag("confirmsSetpoints"),
            Priority = json.OptionalInteger("priority"),
            ChargeNow = json.OptionalFlag("chargeNow"),
            DriverId = json.OptionalText("driverId"),
            SocPercent = json.OptionalNumber("socPercent"),
        }), Of("session-updated", json => new SessionUpdated
        {
            OccurredAt = json.Time("occurredAt"),
            SessionId = json.Text("sessionId"),
            DeliveredKwh = json.OptionalNumber("deliveredKwh"),
            PowerKw = json.OptionalNumber("powerKw"),
            Departure = json.OptionalTime("departure"),
            MinEnergyKwh = json.OptionalNumber("minEnergyKwh"),
            MaxEnergyKwh = json.OptionalNumber("maxEnergyKwh"),
            MaxPowerKw = json.OptionalNumber("maxPowerKw"),
            NeverPause = json.OptionalFlag("neverPause"),
            Priority = json.OptionalInteger("priority"),
            ChargeNow = json.OptionalFlag("chargeNow"),
            DriverId = json.OptionalText("driverId"),
            SocPercent = json.OptionalNumber("socPercent"),
        }), Of("session-ended", json => new SessionEnded
        {
            OccurredAt = json.Time("occurredAt"),
            SessionId = json.Text("sessionId"),
            DeliveredKwh = json.OptionalNumber("deliveredKwh"),
        }), Of("setpoint-confirmed", json => new SetpointConfirmed
        {
            OccurredAt = json.Time("occurredAt"),
            SessionId = json.Text("sessionId"),
            Revision = json.Whole("revision"),
            Accepted = json.Flag("accepted"),
        }), Of("preferences-updated", json => new PreferencesUpdated
        {
            OccurredAt = json.Time("occurredAt"),
            ChargerId = json.OptionalText("chargerId"),
            DriverId = json.OptionalText("driverId"),
            ReadyBy = json.OptionalWeeklyTimes("readyBy"),
            MinEnergyKwh = json.OptionalNumber("minEnergyKwh"),
            Priority = json.OptionalInteger("priority"),
            NeverPause = json.OptionalFlag("neverPause"),
        })];

    public static MessageKind? Named(string name) => All.FirstOrDefault(kind => kind.Name == name);

    public static MessageKind Of(InboundMessage message) => All.First(kind => kind.Type == message.GetType());

    private static MessageKind Of<TMessage>(string name, Func<JsonFields, TMessage> read)
        where TMessage : InboundMessage => new(name, typeof(TMessage), read);
}
