using System.Globalization;
using System.Text.Json;
using Aggregator.Domain;

namespace Aggregator.Gateways;

/// <summary>
/// Reads other people's JSON, which strays from its schemas in the field. A value that is absent or of no use is null,
/// never 0, and the caller decides what it can do without.
/// </summary>
public static class LenientJson
{
    /// <summary>A field of an object, or an undefined element that has no fields itself.</summary>
    public static JsonElement Field(this JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var field) ? field : default;

    public static bool IsPresent(this JsonElement element) =>
        element.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public static IEnumerable<JsonElement> Items(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : [];

    /// <summary>The items of a list of objects, which some senders replace by its only item.</summary>
    public static IEnumerable<JsonElement> OneOrMany(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Object ? [element] : element.Items();

    public static string? Text(this JsonElement element)
    {
        try
        {
            // PostgreSQL cannot store a NUL, and some chargers pad their ids with them.
            return element.ValueKind switch
            {
                JsonValueKind.String => element.GetString()?.Replace("\0", "", StringComparison.Ordinal),
                JsonValueKind.Number => element.GetRawText(),
                _ => null,
            };
        }
        catch (InvalidOperationException)
        {
            return null; // Half of a surrogate pair.
        }
    }

    /// <summary>A finite number, also where it is written as a string.</summary>
    public static double? Number(this JsonElement element) =>
        double.TryParse(element.Text(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    public static int? WholeNumber(this JsonElement element) =>
        element.Number() is { } number and >= int.MinValue and <= int.MaxValue && double.IsInteger(number)
            ? (int)number
            : null;

    /// <summary>Whether this is a time that names no offset, which some chargers write for their local time.</summary>
    public static bool LacksOffset(this JsonElement element) =>
        DateTime.TryParse(element.Text(), CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time)
        && time.Kind == DateTimeKind.Unspecified;

    /// <summary>An instant in UTC. One without an offset is taken to be in UTC, as both protocols advise.</summary>
    public static DateTimeOffset? Time(this JsonElement element) =>
        element.Text() is [_, _, _, _, '-', ..] text
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.ToUniversalTime().Floor(TimeSpan.FromMilliseconds(1))
            : null;
}
