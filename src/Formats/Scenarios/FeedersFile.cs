using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

internal static class FeedersFile
{
    public static FileLayout Layout { get; } = new("feeders", ["feeder_id", "parent_id", "max_kw"], ["min_kw"]);

    public static List<Feeder> Read(Table table)
    {
        var ids = table.Get("feeder_id");
        var parents = table.Get("parent_id");
        var upper = table.Numbers("max_kw", Quantity.Power);
        var lower = table.OptionalNumbers("min_kw", Quantity.Power);
        Dictionary<string, int> rowOf = [];
        List<Feeder> feeders = [];
        foreach (var row in table.Rows)
        {
            var max = upper.Between(row, 0, Cells.MostFeederKw, isRequired: false) is { } kw
                ? Power.FromKilowatts(kw)
                : (Power?)null;
            var min = lower?.FeederPower(row, isRequired: false);
            if (ids.UniqueId(row, rowOf) is { } id)
            {
                feeders.Add(new(id, parents.Id(row).ToString()) { Rating = new(max, min) });
            }
        }

        feeders = feeders.ConvertAll(feeder => WithKnownParent(feeder, rowOf, parents));
        if (feeders is [_, _, .., var last] && IsSumOfOthers(last, feeders))
        {
            ids.Note(rowOf[last.Id], "a row of totals was left out.");
            feeders.RemoveAt(feeders.Count - 1);
        }

        foreach (var id in InCycles(feeders))
        {
            parents.Fault(rowOf[id], $"the feeder {FileFault.Quote(id)} lies below itself: its parents form a cycle.");
        }

        return feeders;
    }

    /// <summary>Puts one fuse above all the roots. A lone root without a rating becomes that fuse.</summary>
    public static List<Feeder> UnderFuse(List<Feeder> feeders, Power? fuse)
    {
        if (fuse is null)
        {
            return feeders;
        }

        if (feeders is [{ Rating.Max: null } only])
        {
            return [only with { Rating = only.Rating with { Max = fuse } }];
        }

        var id = "fuse";
        while (feeders.Exists(feeder => feeder.Id == id))
        {
            id = $"main-{id}";
        }

        return
        [
            new(id, null) { Rating = new(fuse) },
            .. feeders.Select(feeder => feeder with { ParentId = feeder.ParentId ?? id }),
        ];
    }

    public static void Write(string path, IEnumerable<Feeder> feeders)
    {
        using var csv = Layout.Create(path);
        foreach (var feeder in feeders)
        {
            csv.Text(feeder.Id)
                .Text(feeder.ParentId)
                .Kilowatts(feeder.Rating.Max)
                .Kilowatts(feeder.Rating.Min)
                .EndRow();
        }
    }

    private static bool IsSumOfOthers(Feeder last, List<Feeder> feeders) =>
        Table.IsTotalLabel(last.Id)
        && last is { ParentId: null, Rating.Max: { } rating }
        && !feeders.Exists(feeder => feeder.ParentId == last.Id)
        && Math.Abs(feeders.SkipLast(1).Sum(feeder => feeder.Rating.Max?.Kilowatts ?? 0) - rating.Kilowatts) < 0.01;

    private static Feeder WithKnownParent(Feeder feeder, Dictionary<string, int> rowOf, Column parents)
    {
        var parent = feeder.ParentId ?? "";
        if (FeederIds.Spellings(parent).FirstOrDefault(rowOf.ContainsKey) is { } known)
        {
            return feeder with { ParentId = known };
        }

        if (parent != "" && !Column.MeansNothing(parent))
        {
            parents.Fault(
                rowOf[feeder.Id],
                $"there is no feeder {FileFault.Quote(parent)} in this file. Leave the cell empty for a root."
            );
        }

        return feeder with
        {
            ParentId = null,
        };
    }

    /// <summary>Walks up from each feeder. A walk that meets its own path has found a cycle.</summary>
    private static IEnumerable<string> InCycles(List<Feeder> feeders)
    {
        var parentOf = feeders.ToDictionary(feeder => feeder.Id, feeder => feeder.ParentId);
        HashSet<string> seen = [];
        foreach (var feeder in feeders)
        {
            var path = FeederTree.PathUp(feeder.Id, id => parentOf[id]).TakeWhile(seen.Add).ToList();
            var next = path.Count == 0 ? null : parentOf[path[^1]];
            foreach (var id in path.SkipWhile(id => id != next))
            {
                yield return id;
            }
        }
    }
}
