namespace Aggregator.Domain;

/// <param name="FeederIds">The feeders whose headroom may have changed.</param>
/// <param name="IsReshaped">Whether any feeder is new, or has a new parent or zone.</param>
public readonly record struct GridChanges(HashSet<string> FeederIds, bool IsReshaped);

/// <summary>The feeders with their limits and base load, and the other series, in the planner's terms.</summary>
public sealed class Grid
{
    private readonly Dictionary<string, FeederRecord> _records = [];
    private readonly Dictionary<string, Dictionary<string, LimitPeriod[]>> _limits = [];
    private readonly Dictionary<string, Schedule> _baseLoads = [];
    private readonly Dictionary<SeriesKey, PowerPeriod[]> _powers = [];
    private readonly Dictionary<string, PricePeriod[]> _prices = [];
    private readonly Dictionary<string, string?> _currencies = [];
    private readonly Dictionary<string, Feeder> _feeders = [];

    public IReadOnlyDictionary<string, FeederRecord> Records => _records;

    /// <summary>A registered feeder. It is the same object until something about it changes.</summary>
    public Feeder Feeder(string id) => _feeders[id];

    public IReadOnlyList<PricePeriod> Prices(string zone) => _prices.GetValueOrDefault(zone, []);

    /// <summary>That of the zone's last price.</summary>
    public string? Currency(string zone) => _currencies.GetValueOrDefault(zone);

    /// <summary>A zone's position or a tree's allotment.</summary>
    public IReadOnlyList<PowerPeriod> Powers(SeriesKind kind, string ownerId) =>
        _powers.GetValueOrDefault(new(kind, ownerId), []);

    /// <summary>The limit that sets a feeder's headroom at a time, or null where its rating does or nothing.</summary>
    public string? TightestLimitId(string feederId, DateTimeOffset time)
    {
        string? tightestId = null;
        var lowest = _records[feederId].Rating.Max;
        foreach (var (id, periods) in _limits.GetValueOrDefault(feederId) ?? [])
        {
            foreach (var (start, end, bounds) in periods)
            {
                if (start <= time && time < end && bounds.Max is { } max && (lowest is null || max < lowest))
                {
                    tightestId = id;
                    lowest = max;
                }
            }
        }

        return tightestId;
    }

    public GridChanges Apply(InputChanges input)
    {
        HashSet<string> changed = [];
        var isReshaped = false;

        // A retired feeder stays, so that its limits hold for whatever is still below it.
        foreach (var record in input.Feeders.Where(feeder => feeder.WasEverRegistered()))
        {
            var old = _records.GetValueOrDefault(record.FeederId);
            isReshaped |= old is null || old.ParentId != record.ParentId || old.Zone != record.Zone;
            _records[record.FeederId] = record;
            changed.Add(record.FeederId);
        }

        foreach (var limit in input.Limits)
        {
            _limits.TryAdd(limit.FeederId, []);
            _limits[limit.FeederId][limit.LimitId] = [.. limit.ToLimitPeriods()];
            changed.Add(limit.FeederId);
        }

        foreach (var (key, periods) in input.Series)
        {
            Remember(key, periods);
            if (key.Kind == SeriesKind.BaseLoad)
            {
                changed.Add(key.OwnerId);
            }
        }

        changed.RemoveWhere(id => !_records.ContainsKey(id));
        foreach (var id in changed)
        {
            _feeders[id] = Build(_records[id]);
        }

        return new(changed, isReshaped);
    }

    private void Remember(SeriesKey key, IReadOnlyList<SeriesPeriod> periods)
    {
        if (key.Kind == SeriesKind.Price)
        {
            _prices[key.OwnerId] = [.. periods.Select(period => period.ToPricePeriod())];
            _currencies[key.OwnerId] = periods is [.., var last] ? last.Currency : null;
        }
        else if (key.Kind == SeriesKind.BaseLoad)
        {
            _baseLoads[key.OwnerId] = Schedule.Of([.. periods.Select(period => period.ToPowerPeriod())]);
        }
        else
        {
            _powers[key] = [.. periods.Select(period => period.ToPowerPeriod())];
        }
    }

    private Feeder Build(FeederRecord record) =>
        new(record.FeederId, record.ParentId)
        {
            Rating = record.Rating,
            Limits = [.. _limits.GetValueOrDefault(record.FeederId)?.Values.SelectMany(periods => periods) ?? []],
            BaseLoad = _baseLoads.GetValueOrDefault(record.FeederId, Schedule.Empty),
        };
}
