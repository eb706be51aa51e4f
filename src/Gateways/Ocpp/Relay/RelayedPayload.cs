using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>One side's payload on its way to the other. Fields that we do not know travel with it.</summary>
[JsonConverter(typeof(Verbatim))]
internal sealed partial record RelayedPayload(string Json)
{
    // Small parsers do not all read an escaped plus sign or ampersand.
    private static readonly JsonSerializerOptions Plain = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public JsonElement Element => JsonElement.Parse(Json);

    public static RelayedPayload Of(JsonElement payload)
    {
        if (!payload.IsPresent())
        {
            return new("{}");
        }

        // Half of a surrogate pair can be read but not written, and would cost the whole message.
        var text = Escapes()
            .Replace(payload.GetRawText(), escape => escape.Groups["half"].Success ? "?" : escape.Value);
        return new(JsonSerializer.Serialize(JsonElement.Parse(text, new() { AllowTrailingCommas = true }), Plain));
    }

    /// <summary>Replaces a field, or removes it where the value is null.</summary>
    public RelayedPayload With(string name, object? value)
    {
        if (Element is not { ValueKind: JsonValueKind.Object } element)
        {
            return this;
        }

        Dictionary<string, object> fields = [];
        foreach (var field in element.EnumerateObject().Where(field => field.Name != name))
        {
            fields[field.Name] = field.Value;
        }

        if (value is not null)
        {
            fields[name] = value;
        }

        return new(JsonSerializer.Serialize(fields, Plain));
    }

    [GeneratedRegex(@"\\ud[89ab]..\\ud[c-f]..|(?<half>\\ud[89a-f]..)|\\.", RegexOptions.IgnoreCase)]
    private static partial Regex Escapes();

    internal sealed class Verbatim : JsonConverter<RelayedPayload>
    {
        public override RelayedPayload Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) => Of(JsonElement.ParseValue(ref reader));

        public override void Write(Utf8JsonWriter writer, RelayedPayload value, JsonSerializerOptions options) =>
            writer.WriteRawValue(value.Json);
    }
}
