using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning;

namespace Aggregator.Api;

public sealed record FleetTotals(int Sessions, int AtRisk, Energy Shortfall);

/// <summary>All feeders at one moment. It never changes, so any number of requests can read it.</summary>
public sealed class GridSnapshot
{
    private static readonly TimeSpan Ahead = TimeSpan.FromHours(12);

    private readonly Dictionary<string, (FeederView View, Feeder Feeder, Schedule Cars)> byId = [];
    private readonly Dictionary<string, (IReadOnlyList<PricePeriod> Periods, string? Currency)> prices = [];
    private readonly ILookup<string?, string> children;

    /// <param name="atRisk">By the feeder that the sessions are right at.</param>
    public GridSnapshot(
        Grid grid,
        Dictionary<string, FeederLoadRow> loads,
        ILookup<string?, Energy> atRisk,
        int sessions,
        DateTimeOffset now
    )
    {
        children = grid.Records.Values.ToLookup(record => record.ParentId, record => record.FeederId);
        var zones = children[null]
            .SelectMany(root => AtAndBelow(root).Select(id => KeyValuePair.Create(id, grid.Records[root].Zone)))
            .ToDictionary();
        foreach (var id in grid.Records.Keys)
        {
            var feeder = grid.Feeder(id);
            var zone = zones.GetValueOrDefault(id);
            var load = zone is null ? null : loads.GetValueOrDefault(id);
            var sessionsAtRisk = zone is null ? atRisk[id].Count() : AtAndBelow(id).Sum(below => atRisk[below].Count());
            byId.Add(
                id,
                (View(feeder, load, sessionsAtRisk, now) with { Zone = zone }, feeder, load?.Booked ?? Schedule.Empty)
            );
            if (zone is not null)
            {
                prices.TryAdd(zone, (grid.Prices(zone), grid.Currency(zone)));
            }
        }

        var shortfalls = atRisk.SelectMany(feeder => feeder).ToList();
        Fleet = new(sessions, shortfalls.Count, new(shortfalls.Sum(energy => energy.Millijoules)));
        Feeders = [.. byId.Values.Select(entry => entry.View).OrderBy(view => view.FeederId, StringComparer.Ordinal)];
        Now = now;
    }

    public DateTimeOffset Now { get; }

    public FleetTotals Fleet { get; }

    /// <summary>In order of id.</summary>
    public IReadOnlyList<FeederView> Feeders { get; }

    public (FeederView View, Feeder Feeder, Schedule Cars)? Find(string feederId) =>
        byId.TryGetValue(feederId, out var entry) ? entry : null;

    public (IReadOnlyList<PricePeriod> Periods, string? Currency) Prices(string? zone) =>
        zone is null ? ([], null) : prices[zone];

    /// <summary>A feeder has one parent, so a walk down can meet a cycle only by coming back to where it began.</summary>
    public List<string> AtAndBelow(string feederId)
    {
        List<string> found = [feederId];
        for (var next = 0; next < found.Count; next++)
        {
            found.AddRange(children[found[next]].Where(child => child != feederId));
        }

        return found;
    }

    /// <summary>The known feeders above one, from the top down.</summary>
    public List<string> Above(string feederId)
    {
        List<string> path = [];
        HashSet<string> seen = [feederId];
        for (
            var id = byId[feederId].View.ParentId;
            id is not null && byId.TryGetValue(id, out var parent) && seen.Add(id);
            id = parent.View.ParentId
        )
        {
            path.Add(id);
        }

        path.Reverse();
        return path;
    }

    /// <summary>The share of the headroom that the cars use over the periods that have a limit, or null if none has.</summary>
    private static double? Use(IEnumerable<LoadPeriod> periods)
    {
        var (used, offered, isLimited) = (0.0, 0.0, false);
        foreach (var (room, cars) in periods)
        {
            if (room.Most is { } most)
            {
                var hours = (room.End - room.Start).TotalHours;
                (used, offered, isLimited) = (
                    used + (cars.Kilowatts * hours),
                    offered + (most.Kilowatts * hours),
                    true
                );
            }
        }

        return !isLimited ? null
            : offered > 0 ? Math.Round(used / offered, 4)
            : 1;
    }

    private FeederView View(Feeder feeder, FeederLoadRow? load, int sessionsAtRisk, DateTimeOffset now)
    {
        var ahead = new FeederLoad(feeder, load?.Booked ?? Schedule.Empty, now, now + Ahead).Periods;
        var (room, cars) = ahead[0];
        var isOverLimit = room.BaseLoad + cars > room.MaxLimit;
        return new(
            feeder.Id,
            children[feeder.Id].Count(),
            load?.Sessions ?? 0,
            sessionsAtRisk,
            cars.Kilowatts,
            room.BaseLoad.Kilowatts,
            isOverLimit
        )
        {
            ParentId = feeder.ParentId,
            MaxKw = feeder.MaxRating?.Kilowatts,
            MinKw = feeder.MinRating?.Kilowatts,
            HeadroomKw = room.Most?.Kilowatts,
            UseNow = Use(ahead.Take(1)),
            UseAhead = Use(ahead),
        };
    }
}
