using System.Text.Json;

namespace Aggregator.Gateways.Ocpp.Rpc;

/// <summary>One OCPP-J message as it was received.</summary>
public abstract record Frame(string Id)
{
    /// <summary>The id under which to report a frame whose own id cannot be read.</summary>
    public const string UnknownId = "-1";

    private const int CallType = 2;
    private const int ResultType = 3;
    private const int ErrorType = 4;
    private const int MaxIdLength = 128;

    /// <summary>Never throws: whatever is not a frame comes back as <see cref="Malformed"/>.</summary>
    public static Frame Parse(ReadOnlySpan<byte> utf8)
    {
        if ((PartsOf(utf8) ?? PartsOf(StrayCommas.Remove(utf8))) is not { } parts)
        {
            return new Malformed(CallIdOf(utf8) ?? UnknownId, "The frame is not JSON.");
        }

        if (parts.Length < 2 || parts[1].Text() is not { Length: <= MaxIdLength } id)
        {
            return new Malformed(UnknownId, "A frame is an array that starts with a message type and a message id.");
        }

        var third = parts.ElementAtOrDefault(2);
        var fourth = parts.ElementAtOrDefault(3);
        return parts[0].WholeNumber() switch
        {
            CallType when third.Text() is { } action => new Call(id, action, fourth),
            CallType => new Malformed(id, "A call needs an action."),
            ResultType => new CallResult(id, third),
            ErrorType => new CallError(id, third.Text() ?? "GenericError", fourth.Text() ?? ""),
            _ => new Malformed(id, "The message type is not 2, 3 or 4."),
        };
    }

    public static byte[] WriteCall(string id, string action, object payload) => Write(CallType, id, action, payload);

    public static byte[] WriteResult(string id, object payload) => Write(ResultType, id, payload);

    public static byte[] WriteError(string id, string code, string description) =>
        Write(ErrorType, id, code, description, new { });

    private static JsonElement[]? PartsOf(ReadOnlySpan<byte> utf8)
    {
        try
        {
            return [.. JsonElement.Parse(utf8).Items().Take(4)];
        }
        catch (JsonException)
        {
            return null;
        }
    }

    // Without an answer under its own id, a charger would wait for one before it sent anything else.
    private static string? CallIdOf(ReadOnlySpan<byte> utf8)
    {
        var endOfId = utf8.IndexOf("\","u8) + 1;
        return
            PartsOf([.. utf8[..endOfId], (byte)']']) is [var type, var id]
            && type.WholeNumber() == CallType
            && id.Text() is { Length: <= MaxIdLength } text
            ? text
            : null;
    }

    private static byte[] Write(params object[] parts) => JsonSerializer.SerializeToUtf8Bytes(parts, OcppJson.Options);
}

internal sealed record Call(string Id, string Action, JsonElement Payload) : Frame(Id);

internal sealed record CallResult(string Id, JsonElement Payload) : Frame(Id);

internal sealed record CallError(string Id, string Code, string Description = "") : Frame(Id);

internal sealed record Malformed(string Id, string Reason) : Frame(Id);
