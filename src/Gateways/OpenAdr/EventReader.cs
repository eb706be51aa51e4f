using System.Text.Json;
using Aggregator.Domain;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>
/// Reads an event of either version, leniently: the standard's own examples do not all match its schema.
/// </summary>
internal static class EventReader
{
    /// <param name="programDescriptors">
    /// The program's payload descriptors, which hold where the event has none of its own.
    /// </param>
    public static GridEvent Read(JsonElement json, JsonElement programDescriptors, EventIntervals times)
    {
        var gridEvent = new GridEvent(
            json.Field("priority").WholeNumber(),
            [.. json.Field("targets").Items().SelectMany(TargetsOf)],
            [],
            []
        );
        List<EventInterval> intervals;
        try
        {
            intervals = times.Of(json);
        }
        catch (FormatException fault)
        {
            return gridEvent with
            {
                Ignored = [$"its times cannot be read: {fault.Message}"],
                HasUntimedLimit = SignalsOf(json).Any(signal => signal is Signal.ImportLimit or Signal.Subscription),
            };
        }

        JsonElement[] descriptors = [.. json.Field("payloadDescriptors").Items(), .. programDescriptors.Items()];
        JsonElement DescriptorOf(Signal signal) =>
            Array.Find(descriptors, descriptor => DescribedBy(descriptor) == signal);
        List<SignalSpan> spans = [];
        HashSet<string> ignored = intervals.Count == 0 ? ["it is cancelled, or has no interval that lasts"] : [];
        foreach (var interval in intervals)
        {
            foreach (var payload in interval.Payloads.Items())
            {
                if (SignalOf(TypeOf(payload)) is { } signal)
                {
                    spans.AddRange(
                        Spread(
                            interval,
                            signal,
                            ValuesOf(payload, signal, DescriptorOf(signal).Field("units").Text(), ignored)
                        )
                    );
                }
                else
                {
                    ignored.Add($"{TypeOf(payload)} is neither a capacity limit nor a price");
                }
            }
        }

        return gridEvent with
        {
            Spans = spans,
            Ignored = [.. ignored],
            Currency = DescriptorOf(Signal.Price).Field("currency").Text(),
        };
    }

    /// <summary>Whether the unit of something that we act on has to come from the event's program.</summary>
    public static bool LacksDescriptor(JsonElement json) =>
        SignalsOf(json)
            .Except(json.Field("payloadDescriptors").Items().Select(DescribedBy))
            .Any(signal => signal is not null);

    private static IEnumerable<Signal?> SignalsOf(JsonElement json) =>
        json.Field("intervals")
            .Items()
            .SelectMany(interval => interval.Field("payloads").Items())
            .Select(payload => SignalOf(TypeOf(payload)));

    private static Signal? DescribedBy(JsonElement descriptor) => SignalOf(descriptor.Field("payloadType").Text());

    private static IEnumerable<EventTarget> TargetsOf(JsonElement target) =>
        target.Text() is { } name
            ? [new(null, name)]
            : target
                .Field("values")
                .Items()
                .Select(value => new EventTarget(target.Field("type").Text(), value.Text() ?? ""));

    private static string TypeOf(JsonElement payload) =>
        payload.Field("type").Text() is { Length: <= 128 } type ? type : "A payload without a type";

    private static Signal? SignalOf(string? type) =>
        type switch
        {
            "IMPORT_CAPACITY_LIMIT" => Signal.ImportLimit,
            "EXPORT_CAPACITY_LIMIT" => Signal.ExportLimit,
            "IMPORT_CAPACITY_SUBSCRIPTION" or "CAPACITY_SUBSCRIPTION" => Signal.Subscription,
            "IMPORT_CAPACITY_RESERVATION" or "CAPACITY_RESERVATION" => Signal.Reservation,
            "PRICE" => Signal.Price,
            _ => null,
        };

    private static List<double?> ValuesOf(JsonElement payload, Signal signal, string? unit, HashSet<string> ignored)
    {
        double? factor = (signal == Signal.Price, unit?.ToUpperInvariant()) switch
        {
            (true, null or "KWH") => 1000,
            (true, "MWH") or (false, null or "KW") => 1,
            _ => null,
        };
        var least = signal == Signal.Price ? -StatedLimits.PricePerMwh : 0;
        var most = signal == Signal.Price ? StatedLimits.PricePerMwh : StatedLimits.FeederKw;
        List<double?> values =
        [
            .. payload
                .Field("values")
                .Items()
                .DefaultIfEmpty()
                .Select(value =>
                    value.Number() * factor is { } number && number >= least && number <= most
                        ? Math.Round(number, 6)
                        : (double?)null
                ),
        ];
        if (values.Contains(null))
        {
            ignored.Add(
                factor is null
                    ? $"{TypeOf(payload)} is not in {(signal == Signal.Price ? "KWH" : "KW")}"
                    : $"{TypeOf(payload)} has a value that is missing or out of range"
            );
        }

        return values;
    }

    // Several values share their interval evenly. An interval without an end cannot be shared, so its lowest value
    // holds.
    private static IEnumerable<SignalSpan> Spread(EventInterval interval, Signal signal, List<double?> values)
    {
        values = interval.End == DateTimeOffset.MaxValue ? [values.Contains(null) ? null : values.Min()] : values;
        var milliseconds = (interval.End - interval.Start).TotalMilliseconds;
        DateTimeOffset Edge(int index) =>
            Times.Min(
                interval.CutAt,
                index == values.Count
                    ? interval.End
                    : interval.Start.AddMilliseconds(Math.Floor(milliseconds * index / values.Count))
            );
        return values
            .Select((value, index) => new SignalSpan(signal, Edge(index), Edge(index + 1), value))
            .Where(span =>
                span.End > span.Start && (span.Value is not null || signal is Signal.ImportLimit or Signal.Subscription)
            );
    }
}
