using Aggregator.Flexibility;

namespace Aggregator.Formats.Chargers;

/// <summary>The feeders and chargers of a spreadsheet. A null stands for a cell that is empty or absent.</summary>
public sealed record SiteSheet(IReadOnlyList<SheetFeeder> Feeders, IReadOnlyList<SheetCharger> Chargers);

public sealed record SheetLine(string File, int Line)
{
    public FileFault Fault(string problem) => new(File, problem) { Line = Line };
}

public sealed record SheetFeeder(string Id, SheetLine Line, string? ParentId, Power? Rating, string? Zone);

/// <summary>It is not a record, lest a message print the password.</summary>
public sealed class SheetCharger
{
    public required string Id { get; init; }

    public required SheetLine Line { get; init; }

    public string? FeederId { get; init; }

    public Power? Rating { get; init; }

    public int? Phases { get; init; }

    public Power? Fallback { get; init; }

    public string? Upstream { get; init; }

    public string? Password { get; init; }
}
