using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>Settles the prices of overlapping events, and puts them in the form of our messages.</summary>
internal static class EventPrices
{
    /// <summary>The prices over a time, one message for each currency. On a tie the dearer holds.</summary>
    public static List<PricesPublished> Resolve(
        IEnumerable<GridEvent> events,
        string zone,
        DateTimeOffset from,
        DateTimeOffset to,
        DateTimeOffset now
    )
    {
        List<(string? Currency, MarketPricePeriod Period)> prices = [];
        foreach (var segment in Timeline.Of(events, from, to))
        {
            if (segment.Winners(Signal.Price).MaxBy(winner => winner.Span.Value) is { } dearest)
            {
                var price = dearest.Span.Value.GetValueOrDefault();
                prices.Add(
                    (
                        dearest.Event.Currency,
                        new()
                        {
                            Start = segment.Start,
                            End = segment.End,
                            PricePerMwh = price,
                        }
                    )
                );
            }
        }

        List<PricesPublished> messages = [];
        foreach (var currency in prices.GroupBy(price => price.Currency, price => price.Period))
        {
            foreach (var periods in currency.Chunk(StatedLimits.Periods))
            {
                messages.Add(
                    new()
                    {
                        OccurredAt = now,
                        Zone = zone,
                        Currency = currency.Key,
                        Periods = periods,
                    }
                );
            }
        }

        return messages;
    }
}
