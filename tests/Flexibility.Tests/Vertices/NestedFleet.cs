namespace Aggregator.Flexibility.Tests.Vertices;

/// <summary>A random tree that is not empty, with the cars behind each of its boxes.</summary>
internal sealed record NestedFleet(FlexibilitySet Set, List<(Box Box, Range Cars)> Boxes)
{
    public static readonly TimeSpan Slot = TimeSpan.FromMinutes(15);

    /// <summary>Draws what each car might do, and then bounds that lie close around that.</summary>
    public static NestedFleet Draw(Random random, int slots, int cars)
    {
        var horizon = Horizon.Uniform(slots, Slot);
        var drawnKw = new int[cars][];
        List<(Box, Range)> boxes = [];
        return new(Tree(0, cars), boxes);

        FlexibilitySet Tree(int first, int end)
        {
            var middle = random.Next(first, end);
            var set =
                end - first <= Math.Max(2, cars / 6) || middle == first
                    ? FlexibilitySet.Of(horizon, Enumerable.Range(first, end - first).Select(Car))
                    : FlexibilitySet.Sum(Tree(first, middle), Tree(middle, end));
            var load = Enumerable.Range(0, slots).Select(slot => drawnKw[first..end].Sum(kw => kw[slot])).ToArray();
            var box = new Box(
                $"feeder-{boxes.Count}",
                [.. load.Select(kw => Power.FromKilowatts(kw + random.Next(kw + 5)))],
                [.. load.Select(kw => Power.FromKilowatts(random.Next(5) == 0 ? kw / 2 : 0))]
            );
            boxes.Add((box, first..end));
            return set.Cut(box);
        }

        Car Car(int index)
        {
            var first = random.Next(slots);
            var (end, mostKw) = (random.Next(first + 1, slots + 1), random.Next(3, 12));
            drawnKw[index] =
            [
                .. Enumerable
                    .Range(0, slots)
                    .Select(slot => slot >= first && slot < end ? random.Next(mostKw * 2 / 3) : 0),
            ];
            var need = Power.FromKilowatts(drawnKw[index].Sum()) * Slot;
            return new(
                first,
                end,
                Power.FromKilowatts(mostKw),
                need,
                need + Energy.FromKilowattHours(random.Next(2) * random.Next(4))
            );
        }
    }

    public Energy[] MeanOfVertices(Random random, int count)
    {
        var slots = Enumerable.Range(0, Set.Horizon.Count);
        var vertices = Enumerable
            .Range(0, count)
            .Select(_ => Set.Cheapest([.. slots.Select(_ => random.NextDouble() - 0.3)]))
            .ToList();
        return [.. slots.Select(slot => new Energy(vertices.Sum(vertex => vertex.Profile[slot].Millijoules) / count))];
    }
}
