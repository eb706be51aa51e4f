using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.FaultSimulation;

/// <summary>
/// The grid according to a list of messages, worked out the slow and obvious way. It shares no code with planning or
/// dispatch.
/// </summary>
public sealed class KnownGrid(IReadOnlyList<InboundMessage> messages)
{
    private readonly Dictionary<string, FeederRegistered> _feeders = messages
        .OfType<FeederRegistered>()
        .GroupBy(feeder => feeder.FeederId)
        .ToDictionary(all => all.Key, all => Newest(all));

    private readonly ILookup<string, FeederLimitPeriod> _limits = messages
        .OfType<FeederLimitUpdated>()
        .GroupBy(limit => (limit.FeederId, limit.LimitId), (_, all) => Newest(all))
        .SelectMany(limit => limit.Periods, (limit, period) => (limit.FeederId, period))
        .ToLookup(both => both.FeederId, both => both.period);

    private readonly ILookup<string, BaseLoadPeriod> _baseLoadNewestFirst = messages
        .OfType<BaseLoadUpdated>()
        .OrderByDescending(load => load.OccurredAt)
        .SelectMany(load => load.Periods, (load, period) => (load.FeederId, period))
        .ToLookup(both => both.FeederId, both => both.period);

    public IEnumerable<string> Feeders => _feeders.Keys;

    /// <summary>Every instant at which some headroom may change.</summary>
    public IEnumerable<DateTimeOffset> Instants =>
        _limits
            .SelectMany(all => all)
            .SelectMany(period => new[] { period.Start, period.End ?? period.Start })
            .Concat(
                _baseLoadNewestFirst.SelectMany(all => all).SelectMany(period => new[] { period.Start, period.End })
            );

    /// <summary>A feeder and those above it. Empty if they lead to no root.</summary>
    public List<string> Path(string feederId)
    {
        var path = FeederTree.PathUp(feederId, id => _feeders.GetValueOrDefault(id)?.ParentId).ToList();
        return _feeders.GetValueOrDefault(path[^1]) is { ParentId: null } ? path : [];
    }

    public double HeadroomKw(string feederId, DateTimeOffset time)
    {
        var limit = _limits[feederId]
            .Where(period => period.Start <= time && !(period.End <= time))
            .Select(period => period.MaxKw)
            .Append(_feeders[feederId].MaxKw)
            .Min()
            ?? double.PositiveInfinity;
        var baseLoad = _baseLoadNewestFirst[feederId]
            .FirstOrDefault(period => period.Start <= time && time < period.End)
            ?.LoadKw
            ?? 0;
        return Math.Max(0, limit - baseLoad);
    }

    private static T Newest<T>(IEnumerable<T> versions)
        where T : InboundMessage => versions.OrderBy(message => message.OccurredAt).Last();
}
