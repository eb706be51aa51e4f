using System.Globalization;
using System.Text.Json;
using Aggregator.Contracts;

namespace Aggregator.Ingest;

/// <summary>Reads one time of day for all days, an object with a time by day, or a list of seven from Monday.</summary>
public static class WeeklyTimesReader
{
    /// <summary>The three forms as a JSON schema, which no generator can tell from the contract's type.</summary>
    public const string Schema = """
        {
          "type": ["string", "object", "array", "null"],
          "pattern": "^([01]?[0-9]|2[0-3]):[0-5][0-9]",
          "additionalProperties": { "type": ["string", "null"] },
          "items": { "type": ["string", "null"] },
          "minItems": 7,
          "maxItems": 7
        }
        """;

    private static readonly string[] Days =
    [
        "monday",
        "tuesday",
        "wednesday",
        "thursday",
        "friday",
        "saturday",
        "sunday",
    ];
    private static readonly string[] TimeFormats = ["H:mm", "H:mm:ss", "H:mm:ss.FFFFFFF"];

    public static WeeklyTimes? Read(JsonElement value, string path, FieldErrors errors)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.String:
                return ReadTime(value, path, errors) is { } time ? WeeklyTimes.Daily(time) : null;
            case JsonValueKind.Object:
                return FromMonday(ReadByDay(value, path, errors));
            case JsonValueKind.Array when value.GetArrayLength() == Days.Length:
                return FromMonday([
                    .. value.EnumerateArray().Select((item, day) => ReadTime(item, $"{path}[{day}]", errors)),
                ]);
            default:
                errors.Add(
                    path,
                    "must be a time of day such as 07:00 in quotes, an object with one by day, "
                        + "or a list of seven from Monday"
                );
                return null;
        }
    }

    private static TimeOnly?[] ReadByDay(JsonElement value, string path, FieldErrors errors)
    {
        var times = new TimeOnly?[Days.Length];
        HashSet<int> seen = [];
        foreach (var property in value.EnumerateObject())
        {
            var day = Array.FindIndex(Days, name => IsShortFor(property.Name, name));
            if (day < 0)
            {
                errors.Add(path, $"must name days from monday to sunday, not {Quoted(property.Name)}");
            }
            else if (!seen.Add(day))
            {
                errors.Add(FieldErrors.Join(path, Days[day]), "is given more than once");
            }
            else
            {
                times[day] = ReadTime(property.Value, FieldErrors.Join(path, Days[day]), errors);
            }
        }

        return times;
    }

    private static bool IsShortFor(string text, string day) =>
        text.Length >= 2 && day.StartsWith(text, StringComparison.OrdinalIgnoreCase);

    /// <summary>A name may be of any length and hold any character, and the reason is stored.</summary>
    private static string Quoted(string name) =>
        JsonSerializer.Serialize(string.Concat(name.EnumerateRunes().Take(20)));

    private static TimeOnly? ReadTime(JsonElement value, string path, FieldErrors errors)
    {
        if (value.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        var text = value.ValueKind == JsonValueKind.String ? value.GetString() : null;
        if (TimeOnly.TryParseExact(text, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time))
        {
            return time;
        }

        errors.Add(path, "must be a time of day from 00:00 to 23:59, in quotes and without an offset");
        return null;
    }

    private static WeeklyTimes FromMonday(TimeOnly?[] times) =>
        new()
        {
            Monday = times[0],
            Tuesday = times[1],
            Wednesday = times[2],
            Thursday = times[3],
            Friday = times[4],
            Saturday = times[5],
            Sunday = times[6],
        };
}
