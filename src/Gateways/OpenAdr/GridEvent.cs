namespace Aggregator.Gateways.OpenAdr;

/// <summary>The kinds of payload that we act on.</summary>
public enum Signal
{
    ImportLimit,
    ExportLimit,
    Subscription,
    Reservation,
    Price,
}

/// <summary>
/// One value over [Start, End), in kW or per MWh. A span that lasts for ever ends at <see
/// cref="DateTimeOffset.MaxValue"/>.
/// </summary>
/// <param name="Value">Null for an import limit that is there but cannot be used, such as one in amperes.</param>
public readonly record struct SignalSpan(Signal Signal, DateTimeOffset Start, DateTimeOffset End, double? Value);

/// <param name="Type">Only OpenADR 3.0.1 has one.</param>
public readonly record struct EventTarget(string? Type, string Value);

/// <summary>An OpenADR event with its times worked out. A cancelled one has no spans.</summary>
/// <param name="Priority">The lowest wins, and none is last.</param>
/// <param name="Ignored">What in the event was left out, and why.</param>
public sealed record GridEvent(
    int? Priority,
    IReadOnlyList<EventTarget> Targets,
    IReadOnlyList<SignalSpan> Spans,
    IReadOnlyList<string> Ignored
)
{
    public string? Currency { get; init; }

    /// <summary>It holds a capacity limit whose times cannot be worked out.</summary>
    public bool HasUntimedLimit { get; init; }
}
