using System.Net.Mime;
using Aggregator.Ingest;
using MassTransit;
using MassTransit.Serialization;

namespace Aggregator.Messaging;

/// <summary>
/// Stands for any delivery, whatever its content type and headers, and leaves its bytes to <see cref="MessageReader"/>.
/// MassTransit's own reading takes a missing number for 0, and moves what it cannot read to a queue that nobody is told
/// of.
/// </summary>
internal sealed class UnreadBody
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

        private readonly SystemTextJsonRawMessageSerializer _json = new(RawSerializerOptions.AnyMessageType);
        private SerializerContext? _blank;

        public ContentType ContentType => _json.ContentType;

        public IMessageSerializer CreateSerializer() => _json;

        public IMessageDeserializer CreateDeserializer() => this;

        public ConsumeContext Deserialize(ReceiveContext receiveContext) =>
            new BodyConsumeContext(
                receiveContext,
                Deserialize(Blank, EmptyHeaders.Instance, receiveContext.InputAddress)
            );

        public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null) =>
            _blank ??= _json.Deserialize(Blank, EmptyHeaders.Instance, destinationAddress);

        public MessageBody GetMessageBody(string text) => _json.GetMessageBody(text);

        public void Probe(ProbeContext context) => _json.Probe(context);
    }
}
