using MassTransit;

namespace Aggregator.Contracts;

/// <summary>What the fleet of one price zone can offer the market. Every list of numbers has one value a slot.</summary>
[EntityName("aggregator.masstransit.bid-published")]
public sealed record BidPublished
{
    /// <summary>The price zone.</summary>
    public required string Zone { get; init; }

    /// <summary>One of <see cref="BidKinds"/>.</summary>
    public required string Kind { get; init; }

    /// <summary>Counts up for each zone and kind. The highest is in force.</summary>
    public required long Revision { get; init; }

    /// <summary>The currency of the prices.</summary>
    public required string Currency { get; init; }

    /// <summary>The market's calendar day that a day-ahead bid covers.</summary>
    public DateOnly? DeliveryDay { get; init; }

    /// <summary>When the first slot begins. In a rolling bid that slot is under way, and counts only what is still to be drawn.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The length of every slot.</summary>
    public required int SlotMinutes { get; init; }

    /// <summary>The prices that the baseline and the curves assume.</summary>
    public required IReadOnlyList<double> ForecastPerMwh { get; init; }

    /// <summary>The cheapest profile at the forecast.</summary>
    public required IReadOnlyList<double> BaselineKw { get; init; }

    /// <summary>An outer bound on the profiles that the fleet can deliver.</summary>
    public required BidEnvelope Envelope { get; init; }

    /// <summary>For each slot, what the fleet would take at each price while the other slots stay at the forecast.</summary>
    public required IReadOnlyList<BidCurve> Curves { get; init; }

    /// <summary>An exclusive group: the fleet can deliver any one of these profiles, or any weighted mean of them.</summary>
    public required IReadOnlyList<BidProfile> Profiles { get; init; }

    /// <summary>How far off the bid may be, where it counts on cars that have not arrived.</summary>
    public BidError? ExpectedError { get; init; }
}
