using Aggregator.Domain;

namespace Aggregator.Formats.Prices;

/// <summary>
/// Merges price series that overlap, such as those of a main and a secondary auction. A sweep over all starts and ends
/// keeps the prices that have begun in a heap by layer, so n prices cost n log n.
/// </summary>
internal static class PriceLayers
{
    /// <summary>
    /// One series from several that may overlap. At each instant the earliest layer with a price wins.
    /// </summary>
    public static List<PricePeriod> Flatten(IEnumerable<IEnumerable<PricePeriod>> layers)
    {
        var waiting = new Queue<(PricePeriod Price, int Layer)>(
            layers
                .SelectMany((prices, layer) => prices.Select(price => (price, layer)))
                .OrderBy(entry => entry.price.Start)
        );
        var edges = waiting
            .SelectMany(entry => new[] { entry.Price.Start, entry.Price.End })
            .Distinct()
            .Order()
            .ToList();
        var begun = new PriorityQueue<PricePeriod, int>();
        List<PricePeriod> flat = [];
        PricePeriod? previous = null;
        foreach (var (start, end) in edges.Zip(edges.Skip(1)))
        {
            while (waiting.TryPeek(out var next) && next.Price.Start <= start)
            {
                begun.Enqueue(waiting.Dequeue().Price, next.Layer);
            }

            while (begun.Count > 0 && begun.Peek().End <= start)
            {
                begun.Dequeue();
            }

            PricePeriod? winner = begun.Count > 0 ? begun.Peek() : null;
            if (winner is not null && winner == previous)
            {
                flat[^1] = flat[^1] with { End = end };
            }
            else if (winner is { } price)
            {
                flat.Add(price with { Start = start, End = end });
            }

            previous = winner;
        }

        return flat;
    }
}
