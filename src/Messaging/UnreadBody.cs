using System.Net.Mime;
using Aggregator.Ingest;
using MassTransit;
using MassTransit.Serialization;

namespace Aggregator.Messaging;

/// <summary>
/// Stands for any delivery, whatever its content type and headers, and leaves its bytes to <see cref="MessageReader"/>.
/// MassTransit's own reading takes a missing number for 0, and moves what it cannot read to a queue that nobody is told of.
/// </summary>
public sealed class UnreadBody
{
    public static void UseOn(IReceiveEndpointConfigurator endpoint)
    {
        var factory = new Deserializer();
        endpoint.ClearSerialization();
        endpoint.AddSerializer(factory);
        endpoint.AddDeserializer(factory, isDefault: true);
    }

    private sealed class Deserializer : ISerializerFactory, IMessageDeserializer
    {
        private static readonly BytesMessageBody Blank = new("{}"u8.ToArray());

        private readonly SystemTextJsonRawMessageSerializer json = new(RawSerializerOptions.AnyMessageType);
        private SerializerContext? blank;

        public ContentType ContentType => json.ContentType;

        public IMessageSerializer CreateSerializer() => json;

        public IMessageDeserializer CreateDeserializer() => this;

        public ConsumeContext Deserialize(ReceiveContext receiveContext) =>
            new BodyConsumeContext(
                receiveContext,
                Deserialize(Blank, EmptyHeaders.Instance, receiveContext.InputAddress)
            );

        public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null) =>
            blank ??= json.Deserialize(Blank, EmptyHeaders.Instance, destinationAddress);

        public MessageBody GetMessageBody(string text) => json.GetMessageBody(text);

        public void Probe(ProbeContext context) => json.Probe(context);
    }
}
