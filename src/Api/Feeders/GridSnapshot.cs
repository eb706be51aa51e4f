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
    private readonly FeederTree _tree;

    /// <param name="atRisk">By the feeder that the sessions are right at.</param>
    public GridSnapshot(
        Grid grid,
        Dictionary<string, FeederLoadRow> loads,
        ILookup<string?, Energy> atRisk,
        int sessions,
        DateTimeOffset now
    )
    {
        _tree = FeederTree.AllowingStrays([.. grid.Records.Keys.Select(grid.Feeder)]);
        foreach (var id in grid.Records.Keys)
        {
            var feeder = grid.Feeder(id);
            var zone = _tree.Has(id) ? grid.Records[_tree.RootOf(id).Id].Zone : null;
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

    public List<string> AtAndBelow(string feederId) => _tree.AtAndBelow(feederId);

    /// <summary>The known feeders above one, from the top down.</summary>
    public List<string> Above(string feederId)
    {
        var path = FeederTree.PathUp(feederId, id => Find(id)?.Feeder.ParentId);
        return [.. path.Skip(1).Where(id => Find(id) is not null).Reverse()];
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
        var isOverLimit = room.BaseLoad + cars > room.Limit.Max;
        return new(
            feeder.Id,
            _tree.ChildIds(feeder.Id).Count(),
            load?.Sessions ?? 0,
            sessionsAtRisk,
            cars.Kilowatts,
            room.BaseLoad.Kilowatts,
            isOverLimit
        )
        {
            ParentId = feeder.ParentId,
            MaxKw = feeder.Rating.Max?.Kilowatts,
            MinKw = feeder.Rating.Min?.Kilowatts,
            HeadroomKw = room.Most?.Kilowatts,
            UseNow = Use(ahead.Take(1)),
            UseAhead = Use(ahead),
        };
    }
}
