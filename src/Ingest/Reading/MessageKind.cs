using Aggregator.Contracts;

namespace Aggregator.Ingest;

/// <summary>One sort of inbound message: its name on the wire, and how it is read from JSON.</summary>
public sealed record MessageKind(string Name, Type Type, Func<JsonFields, InboundMessage> Read)
{
    public static IReadOnlyList<MessageKind> All { get; } =
    [
        Of("feeder-registered", MessageJson.ReadFeederRegistered),
        Of("feeder-limit-updated", MessageJson.ReadFeederLimitUpdated),
        Of("base-load-updated", MessageJson.ReadBaseLoadUpdated),
        Of("prices-published", MessageJson.ReadPricesPublished),
        Of("position-awarded", MessageJson.ReadPositionAwarded),
        Of("charger-registered", MessageJson.ReadChargerRegistered),
        Of("session-started", MessageJson.ReadSessionStarted),
        Of("session-updated", MessageJson.ReadSessionUpdated),
        Of("session-ended", MessageJson.ReadSessionEnded),
        Of("setpoint-confirmed", MessageJson.ReadSetpointConfirmed),
        Of("preferences-updated", MessageJson.ReadPreferencesUpdated),
        Of("feeder-retired", MessageJson.ReadFeederRetired),
        Of("charger-retired", MessageJson.ReadChargerRetired),
    ];

    public static MessageKind? Named(string name) => All.FirstOrDefault(kind => kind.Name == name);

    public static MessageKind Of(InboundMessage message) => All.First(kind => kind.Type == message.GetType());

    private static MessageKind Of<TMessage>(string name, Func<JsonFields, TMessage> read)
        where TMessage : InboundMessage => new(name, typeof(TMessage), read);
}
