using MassTransit;

namespace Aggregator.Contracts;

/// <summary>Replaces a zone's prices for the times that it covers.</summary>
[EntityName("aggregator.prices-published")]
public sealed record PricesPublished : InboundMessage
{
    /// <summary>The bidding zone; <c>default</c> if absent.</summary>
    public string? Zone { get; init; }

    /// <summary>The currency's code; <c>EUR</c> if absent.</summary>
    public string? Currency { get; init; }

    /// <summary>The prices over time, without overlaps.</summary>
    public required IReadOnlyList<MarketPricePeriod> Periods { get; init; }
}
