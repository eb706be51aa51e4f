using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>The feeders with their limits and base load, and the other series, in the planner's terms.</summary>
public sealed class Grid
{
    private readonly Dictionary<string, FeederRecord> records = [];
    private readonly Dictionary<string, Dictionary<string, LimitPeriod[]>> limits = [];
    private readonly Dictionary<string, Schedule> baseLoads = [];
    private readonly Dictionary<SeriesKey, PowerPeriod[]> powers = [];
    private readonly Dictionary<string, PricePeriod[]> prices = [];
    private readonly Dictionary<string, string?> currencies = [];
    private readonly Dictionary<string, Feeder> feeders = [];

    public IReadOnlyDictionary<string, FeederRecord> Records => records;

    /// <summary>A registered feeder. It is the same object until something about it changes.</summary>
    public Feeder Feeder(string id) => feeders[id];

    public IReadOnlyList<PricePeriod> Prices(string zone) => prices.GetValueOrDefault(zone, []);

    /// <summary>That of the zone's last price.</summary>
    public string? Currency(string zone) => currencies.GetValueOrDefault(zone);

    /// <summary>A zone's position or a tree's allotment.</summary>
    public IReadOnlyList<PowerPeriod> Powers(SeriesKind kind, string ownerId) =>
        powers.GetValueOrDefault(new(kind, ownerId), []);

    /// <summary>The limit that sets a feeder's headroom at a time, or null where its rating does or nothing.</summary>
    public string? TightestLimitId(string feederId, DateTimeOffset time)
    {
        (string? Id, Power? Max) tightest = (null, records[feederId].MaxRating);
        foreach (var (id, periods) in limits.GetValueOrDefault(feederId) ?? [])
        {
            foreach (var period in periods)
            {
                if (period.Start <= time && time < period.End && period.Bounds.Max is { } max && !(tightest.Max <= max))
                {
                    tightest = (id, max);
                }
            }
        }

        return tightest.Id;
    }

    /// <returns>The feeders whose headroom may have changed, and whether any is new or has a new parent or zone.</returns>
    public (HashSet<string> Feeders, bool IsReshaped) Apply(InputChanges input)
    {
        HashSet<string> changed = [];
        var isReshaped = false;
        foreach (var record in input.Feeders)
        {
            isReshaped |=
                !records.TryGetValue(record.FeederId, out var old)
                || (old.ParentId, old.Zone) != (record.ParentId, record.Zone);
            records[record.FeederId] = record;
            changed.Add(record.FeederId);
        }

        foreach (var limit in input.Limits)
        {
            limits.TryAdd(limit.FeederId, []);
            limits[limit.FeederId][limit.LimitId] = [.. limit.ToLimitPeriods()];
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

        changed.RemoveWhere(id => !records.ContainsKey(id));
        foreach (var id in changed)
        {
            feeders[id] = Build(records[id]);
        }

        return (changed, isReshaped);
    }

    private void Remember(SeriesKey key, IReadOnlyList<SeriesPeriod> periods)
    {
        if (key.Kind == SeriesKind.Price)
        {
            prices[key.OwnerId] = [.. periods.Select(period => period.ToPricePeriod())];
            currencies[key.OwnerId] = periods is [.., var last] ? last.Currency : null;
        }
        else if (key.Kind == SeriesKind.BaseLoad)
        {
            baseLoads[key.OwnerId] = Schedule.Of([.. periods.Select(period => period.ToPowerPeriod())]);
        }
        else
        {
            powers[key] = [.. periods.Select(period => period.ToPowerPeriod())];
        }
    }

    private Feeder Build(FeederRecord record) =>
        new(record.FeederId, record.ParentId)
        {
            Rating = record.Rating,
            Limits = [.. limits.GetValueOrDefault(record.FeederId)?.Values.SelectMany(periods => periods) ?? []],
            BaseLoad = baseLoads.GetValueOrDefault(record.FeederId, Schedule.Empty),
        };
}
