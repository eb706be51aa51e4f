using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Aggregator.Domain;

namespace Aggregator.Gateways.Ocpp.Rpc;

/// <summary>How JSON is written for chargers.</summary>
internal static class OcppJson
{
    public static JsonSerializerOptions Options { get; } =
        WireJson.Apply(new(JsonSerializerDefaults.Web) { Converters = { new FixedWidthTime() } });

    /// <summary>Three decimals or none: MicroOcpp reads three characters after a point, digits or not.</summary>
    private sealed class FixedWidthTime : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) => reader.GetDateTimeOffset();

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options)
        {
            var format = value.Millisecond == 0 ? "yyyy-MM-dd'T'HH:mm:ss'Z'" : "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";
            writer.WriteStringValue(value.UtcDateTime.ToString(format, CultureInfo.InvariantCulture));
        }
    }
}
