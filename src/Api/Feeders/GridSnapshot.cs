using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Api;

internal sealed record FleetTotals(int Sessions, int AtRisk, Energy Shortfall);

/// <param name="Cars">The load that is booked for the cars below it.</param>
internal sealed record FeederSnapshot(FeederView View, Feeder Feeder, Schedule Cars);

internal sealed record ZonePriceList(IReadOnlyList<PricePeriod> Periods, string? Currency);

/// <summary>All feeders at one moment. It never changes, so any number of requests can read it.</summary>
internal sealed class GridSnapshot
{
    private static readonly TimeSpan Ahead = TimeSpan.FromHours(12);

    private readonly Dictionary<string, FeederSnapshot> _byId = [];
    private readonly Dictionary<string, ZonePriceList> _prices = [];
    private readonly FeederTree _tree;
    private readonly HashSet<string> _unused;

    /// <param name="atRisk">By the feeder that the sessions are right at.</param>
    public GridSnapshot(
        Grid grid,
        IEnumerable<ChargerRecord> chargers,
        Dictionary<string, FeederLoadRow> loads,
        ILookup<string?, Energy> atRisk,
        int sessions,
        DateTimeOffset now
    )
    {
        _tree = FeederTree.AllowingStrays([.. grid.Records.Keys.Select(grid.Feeder)]);
        _unused = RetiredAndUnused(grid, chargers, loads);
        foreach (var (id, record) in grid.Records)
        {
            var feeder = grid.Feeder(id);
            var zone = _tree.Has(id) ? grid.Records[_tree.RootOf(id).Id].Zone : null;
            var load = zone is null ? null : loads.GetValueOrDefault(id);
            var sessionsAtRisk = zone is null ? atRisk[id].Count() : AtAndBelow(id).Sum(below => atRisk[below].Count());
            var view = View(feeder, load, sessionsAtRisk, now) with
            {
                Zone = zone,
                RetiredAt = record.IsRetired() ? record.RetiredAt : null,
            };
            _byId.Add(id, new(view, feeder, load?.Booked ?? Schedule.Empty));
            if (zone is not null)
            {
                _prices.TryAdd(zone, new(grid.Prices(zone), grid.Currency(zone)));
            }
        }

        var shortfalls = atRisk.SelectMany(feeder => feeder).ToList();
        Fleet = new(sessions, shortfalls.Count, new(shortfalls.Sum(energy => energy.Millijoules)));
        var listed = _byId.Values.Select(entry => entry.View).Where(view => !_unused.Contains(view.FeederId));
        Feeders = [.. listed.OrderBy(view => view.FeederId, StringComparer.Ordinal)];
        Now = now;
    }

    public DateTimeOffset Now { get; }

    public FleetTotals Fleet { get; }

    /// <summary>In order of id, without the retired ones that supply nothing any more.</summary>
    public IReadOnlyList<FeederView> Feeders { get; }

    public FeederSnapshot? Find(string feederId) => _byId.GetValueOrDefault(feederId);

    public ZonePriceList Prices(string? zone) => zone is null ? new([], null) : _prices[zone];

    public List<string> AtAndBelow(string feederId) => _tree.AtAndBelow(feederId);

    /// <summary>The known feeders above one, from the top down.</summary>
    public List<string> Above(string feederId)
    {
        var path = FeederTree.PathUp(feederId, id => Find(id)?.Feeder.ParentId);
        return [.. path.Skip(1).Where(id => Find(id) is not null).Reverse()];
    }

    private static HashSet<string> RetiredAndUnused(
        Grid grid,
        IEnumerable<ChargerRecord> chargers,
        Dictionary<string, FeederLoadRow> loads
    )
    {
        var unused = grid.Records.Keys.Where(id => grid.Records[id].IsRetired()).ToHashSet();
        if (unused.Count == 0)
        {
            return unused;
        }

        HashSet<string> inUse =
        [
            .. grid.Records.Keys.Except(unused),
            .. chargers.Where(charger => !charger.IsRetired()).Select(charger => charger.FeederId),
            .. loads.Values.Where(load => load.Sessions > 0).Select(load => load.FeederId),
        ];
        unused.ExceptWith(inUse.SelectMany(id => FeederTree.PathUp(id, ParentOf)));
        return unused;

        string? ParentOf(string id) => grid.Records.GetValueOrDefault(id)?.ParentId;
    }

    /// <summary>
    /// The share of the headroom that the cars use over the periods that have a limit, or null if none has.
    /// </summary>
    private static double? Use(IEnumerable<LoadPeriod> periods)
    {
        var usedKwh = 0.0;
        var offeredKwh = 0.0;
        var isLimited = false;
        foreach (var (headroom, cars) in periods)
        {
            if (headroom.Most is { } most)
            {
                var hours = (headroom.End - headroom.Start).TotalHours;
                usedKwh += cars.Kilowatts * hours;
                offeredKwh += most.Kilowatts * hours;
                isLimited = true;
            }
        }

        if (!isLimited)
        {
            return null;
        }

        return offeredKwh > 0 ? Math.Round(usedKwh / offeredKwh, 4) : 1;
    }

    private FeederView View(Feeder feeder, FeederLoadRow? load, int sessionsAtRisk, DateTimeOffset now)
    {
        var ahead = new FeederLoad(feeder, load?.Booked ?? Schedule.Empty, now, now + Ahead).Periods;
        var (headroom, cars) = ahead[0];
        var isOverLimit = headroom.BaseLoad + cars > headroom.Limit.Max;
        return new(
            feeder.Id,
            _tree.ChildIds(feeder.Id).Count(id => !_unused.Contains(id)),
            load?.Sessions ?? 0,
            sessionsAtRisk,
            cars.Kilowatts,
            headroom.BaseLoad.Kilowatts,
            isOverLimit
        )
        {
            ParentId = feeder.ParentId,
            MaxKw = feeder.Rating.Max?.Kilowatts,
            MinKw = feeder.Rating.Min?.Kilowatts,
            HeadroomKw = headroom.Most?.Kilowatts,
            UseNow = Use(ahead.Take(1)),
            UseAhead = Use(ahead),
        };
    }
}
