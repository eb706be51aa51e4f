using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

public enum BodyShape
{
    OneMessage,
    OneOrArray,

    /// <summary>One message in the <c>message</c> field, as MassTransit sends it.</summary>
    Envelope,
}

/// <summary>Valid messages, or else no messages and the errors.</summary>
public sealed record ReadMessages(IReadOnlyList<InboundMessage> Messages, IReadOnlyList<FieldError> Errors);

/// <summary>Turns any bytes at all into valid messages, or into the reasons why they are none.</summary>
public static class MessageReader
{
    public static readonly string TooLarge = $"is larger than {StatedLimits.MessageBytes >> 20} MiB";

    public static ReadMessages Read(MessageKind kind, ReadOnlyMemory<byte> body, BodyShape shape, DateTimeOffset now)
    {
        if (body.Length > StatedLimits.MessageBytes)
        {
            return Refused(TooLarge);
        }

        if (body.IsEmpty)
        {
            return Refused("is empty");
        }

        if (!Utf8.IsValid(body.Span))
        {
            return Refused("is not UTF-8 text");
        }

        try
        {
            var text = body.Span.StartsWith(Encoding.UTF8.Preamble) ? body[Encoding.UTF8.Preamble.Length..] : body;
            using var document = JsonDocument.Parse(text, new() { MaxDepth = StatedLimits.JsonDepth });
            return Read(kind, document.RootElement, shape, now);
        }
        catch (JsonException broken)
        {
            var place = $"line {broken.LineNumber + 1}, byte {broken.BytePositionInLine + 1}";
            return Refused($"is not JSON, or is nested over {StatedLimits.JsonDepth} deep: see {place}");
        }
        catch (InvalidOperationException)
        {
            // JSON's grammar allows this, so it shows only when a name or a value is turned into a string.
            return Refused(@"holds a \u escape that is half a character");
        }
    }

    private static ReadMessages Read(MessageKind kind, JsonElement root, BodyShape shape, DateTimeOffset now)
    {
        var errors = new FieldErrors();
        List<InboundMessage> messages = [];
        if (shape == BodyShape.OneOrArray && root.ValueKind == JsonValueKind.Array)
        {
            if (root.GetArrayLength() > StatedLimits.MessagesPerRequest)
            {
                return Refused($"holds more than {StatedLimits.MessagesPerRequest} messages");
            }

            foreach (var item in root.EnumerateArray().TakeWhile(_ => !errors.IsFull))
            {
                Add(item, $"[{messages.Count}]");
            }
        }
        else
        {
            var isWrapped = shape == BodyShape.Envelope && root.ValueKind == JsonValueKind.Object;
            Add(isWrapped && root.TryGetProperty("message", out var inner) ? inner : root, "");
        }

        return new(errors.Errors.Count == 0 ? messages : [], errors.Errors);

        void Add(JsonElement element, string path)
        {
            messages.Add(kind.Read(new(element, path, errors)));
            MessageRules.Check(messages[^1], new FieldChecks(path, errors), now);
        }
    }

    private static ReadMessages Refused(string reason) => new([], [new(FieldErrors.WholeMessage, reason)]);
}
