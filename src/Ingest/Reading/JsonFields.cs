using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>
/// Reads the fields of one JSON object. Unlike a deserializer it goes on after an error, so that every field at fault
/// is named, and it never takes a missing number for 0: what it returns for a field at fault is a stand-in, in a
/// message that is refused.
/// </summary>
public sealed partial class JsonFields
{
    private readonly Dictionary<string, JsonElement?> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _path;
    private readonly FieldErrors _errors;

    public JsonFields(JsonElement element, string path, FieldErrors errors)
    {
        _path = path;
        _errors = errors;
        if (element.ValueKind != JsonValueKind.Object)
        {
            errors.Add(path, "must be a JSON object");
            return;
        }

        foreach (var property in element.EnumerateObject())
        {
            // Null marks a name that comes twice. It matters only if the field is one of ours.
            var name = property.Name;
            _values[name] = _values.ContainsKey(name) ? null : property.Value;
        }
    }

    public string Text(string name) => Required(name, OptionalText(name)) ?? "";

    public double Number(string name) => Required(name, OptionalNumber(name)) ?? 0;

    public long Whole(string name) => Required(name, OptionalWhole(name)) ?? 0;

    public bool Flag(string name) => Required(name, OptionalFlag(name)) ?? false;

    public DateTimeOffset Time(string name) => Required(name, OptionalTime(name)) ?? default;

    public string? OptionalText(string name) =>
        Find(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.String } value => value.GetString(),
            _ => Refuse<string>(name, "must be text in quotes"),
        };

    public double? OptionalNumber(string name) =>
        Find(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.Number } value => value.GetDouble(),
            _ => Refuse<double?>(name, "must be a number, without quotes"),
        };

    public long? OptionalWhole(string name) =>
        OptionalNumber(name) switch
        {
            null => null,
            { } number when double.IsInteger(number) && Math.Abs(number) < 1e15 => (long)number,
            _ => Refuse<long?>(name, "must be a whole number of at most 15 digits"),
        };

    /// <summary>A number too large for the type stays too large for any rule.</summary>
    public int? OptionalInteger(string name) => OptionalWhole(name) is { } whole ? int.CreateSaturating(whole) : null;

    public WeeklyTimes? OptionalWeeklyTimes(string name) =>
        Find(name) is { } value ? WeeklyTimesReader.Read(value, FieldErrors.Join(_path, name), _errors) : null;

    public bool? OptionalFlag(string name) =>
        Find(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.True or JsonValueKind.False } value => value.GetBoolean(),
            _ => Refuse<bool?>(name, "must be true or false, without quotes"),
        };

    public DateTimeOffset? OptionalTime(string name) =>
        Find(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.String } value when ParseTime(value.GetString() ?? "") is { } time => time,
            _ => Refuse<DateTimeOffset?>(
                name,
                "must be an ISO 8601 time with an offset, such as 2026-01-16T18:30:00+01:00"
            ),
        };

    public List<T> Periods<T>(Func<JsonFields, T> read)
    {
        const string Name = "periods";
        if (Required(Name, Find(Name)) is not { } array)
        {
            return [];
        }

        if (array.ValueKind != JsonValueKind.Array)
        {
            _errors.Add(FieldErrors.Join(_path, Name), "must be an array");
            return [];
        }

        if (array.GetArrayLength() > StatedLimits.Periods)
        {
            _errors.Add(FieldErrors.Join(_path, Name), MessageRules.TooManyPeriods);
            return [];
        }

        List<T> periods = new(array.GetArrayLength());
        foreach (var item in array.EnumerateArray())
        {
            periods.Add(read(new(item, FieldErrors.Join(_path, $"{Name}[{periods.Count}]"), _errors)));
        }

        return periods;
    }

    private static DateTimeOffset? ParseTime(string text) =>
        TimeWithOffset().IsMatch(text) && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var time)
            ? time
            : null;

    [GeneratedRegex(
        @"^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ][0-9]{2}:[0-9]{2}"
            + @"(:[0-9]{2}(\.[0-9]{1,18})?)?([Zz]|[+-][0-9]{2}(:?[0-9]{2})?)\z"
    )]
    private static partial Regex TimeWithOffset();

    private JsonElement? Find(string name)
    {
        if (!_values.TryGetValue(name, out var value))
        {
            return null;
        }

        if (value is null)
        {
            return Refuse<JsonElement?>(name, "is given more than once");
        }

        return value.Value.ValueKind == JsonValueKind.Null ? null : value;
    }

    private T? Required<T>(string name, T? value) => value is null ? Refuse<T>(name, "is required") : value;

    private T? Refuse<T>(string name, string reason)
    {
        _errors.Add(FieldErrors.Join(_path, name), reason);
        return default;
    }
}
