using Aggregator.Domain;
using Aggregator.Market;
using Aggregator.Planning.Live;
using Aggregator.Storage;

namespace Aggregator.Aggregation.Bids;

/// <summary>What can be told of a zone without copying its sessions.</summary>
/// <param name="Version">Rises whenever something changes that bears on a plan in the zone.</param>
public sealed record ZoneSummary(
    string Zone,
    long Version,
    IReadOnlyList<string> RootIds,
    IReadOnlyList<PowerPeriod> Position
);

/// <summary>The live state by price zone.</summary>
public sealed class LiveZones(LiveStateSource source, Database database, TimeProvider time, LiveSettings settings)
    : IDisposable
{
    private readonly SemaphoreSlim _historyTurn = new(1);
    private readonly ZoneHistories _history = new(database, settings);

    public Task<List<ZoneSummary>> ListAsync(CancellationToken cancellation) =>
        source.ReadAsync(Summarise, cancellation);

    /// <summary>Null if no tree lies in the zone.</summary>
    public Task<ZoneState?> ZoneAsync(string zone, CancellationToken cancellation) =>
        StateAsync(forest => [.. forest.InZone(zone)], cancellation);

    /// <summary>What lies at and below a feeder. Null if the feeder is unknown, or leads to no root.</summary>
    public async Task<ZoneState?> FeederAsync(string feederId, CancellationToken cancellation)
    {
        var wholeTree = await StateAsync(TreeOfFeeder, cancellation);
        return wholeTree?.AtAndBelow(feederId);

        List<Tree> TreeOfFeeder(Forest forest) =>
            forest.TreeOf(feederId) is { RootId: not Tree.Unplaced } tree ? [tree] : [];
    }

    public void Dispose() => _historyTurn.Dispose();

    private List<ZoneSummary> Summarise(LiveState liveState)
    {
        List<ZoneSummary> zones = [];
        var placed = liveState.Forest.Trees.Values.Where(tree => tree.RootId != Tree.Unplaced);
        foreach (var rootIds in placed.GroupBy(tree => tree.Zone, tree => tree.RootId))
        {
            var zone = rootIds.Key;
            var position = liveState.Grid.Powers(SeriesKind.Position, zone);
            zones.Add(new(zone, source.VersionOf(zone), [.. rootIds], position));
        }

        return zones;
    }

    private async Task<ZoneState?> StateAsync(Func<Forest, List<Tree>> choose, CancellationToken cancellation)
    {
        var copy = await source.ReadAsync(liveState => CopyOf(liveState, choose(liveState.Forest)), cancellation);
        if (copy is null)
        {
            return null;
        }

        var (trees, inputs, position, currency, revision) = copy;
        await _historyTurn.WaitAsync(cancellation);
        try
        {
            return new(
                trees[0].Zone,
                currency ?? Bidder.DefaultCurrency,
                inputs[0] with
                {
                    Feeders = [.. inputs.SelectMany(input => input.Feeders)],
                    Sessions = [.. inputs.SelectMany(input => input.Sessions)],
                    KeptFree = inputs.SelectMany(input => input.KeptFree).ToDictionary(),
                    Position = position,
                    History = await _history.OfAsync(trees, source.Histories, revision, inputs[0].Now, cancellation),
                }
            );
        }
        finally
        {
            _historyTurn.Release();
        }
    }

    private Copy? CopyOf(LiveState liveState, List<Tree> trees)
    {
        var now = time.GetUtcNow();
        return trees is not [{ Zone: var zone }, ..]
            ? null
            : new(
                trees,
                trees.ConvertAll(tree => TreeInput.Of(liveState, tree, now, settings, SessionHistory.Empty).Snapshot()),
                liveState.Grid.Powers(SeriesKind.Position, zone),
                liveState.Grid.Currency(zone),
                liveState.Cursor.Input
            );
    }

    private sealed record Copy(
        List<Tree> Trees,
        List<LiveInput> Inputs,
        IReadOnlyList<PowerPeriod> Position,
        string? Currency,
        long InputRevision
    );
}
