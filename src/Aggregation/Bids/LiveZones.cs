using Aggregator.Market;
using Aggregator.Planning;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Aggregator.Storage.Inputs;
using Aggregator.Storage.Mirrors;

namespace Aggregator.Aggregation.Bids;

/// <summary>What can be told of a zone without loading its sessions.</summary>
/// <param name="Version">Rises whenever something changes that bears on a plan in the zone.</param>
internal sealed record ZoneSummary(string Zone, long Version, int Trees, IReadOnlyList<PowerPeriod> Position);

/// <summary>The live state by price zone. The bid worker and the routes of one process share this one mirror, taking turns.</summary>
internal sealed class LiveZones(Database database, TimeProvider time, LiveSettings settings) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private readonly Dictionary<string, long> _versions = [];
    private readonly ZoneHistories _history = new(database, settings);
    private Mirror _mirror = new();
    private long _version;

    public Task<List<ZoneSummary>> ListAsync(CancellationToken cancellation) => ReadAsync(
        () => Task.FromResult<List<ZoneSummary>>([.. Trees().GroupBy(tree => tree.Zone).Select(zone => new ZoneSummary(
            zone.Key,
            _versions.GetValueOrDefault(zone.Key),
            zone.Count(),
            _mirror.Grid.Powers(SeriesKind.Position, zone.Key)))]),
        cancellation);

    /// <summary>Null if no tree lies in the zone.</summary>
    public Task<ZoneState?> ZoneAsync(string zone, CancellationToken cancellation) =>
        ReadAsync(() => StateAsync([.. _mirror.Forest.InZone(zone)], cancellation), cancellation);

    /// <summary>What lies at and below a feeder. Null if the feeder is unknown, or leads to no root.</summary>
    public async Task<ZoneState?> FeederAsync(string feederId, CancellationToken cancellation) => (await ReadAsync(
        () => StateAsync(_mirror.Forest.TreeOf(feederId) is { RootId: not Tree.Unplaced } tree ? [tree] : [], cancellation),
        cancellation))?.AtAndBelow(feederId);

    public void Dispose() => _turn.Dispose();

    private IEnumerable<Tree> Trees() => _mirror.Forest.Trees.Values.Where(tree => tree.RootId != Tree.Unplaced);

    private async Task<T> ReadAsync<T>(Func<Task<T>> read, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            var changes = new MirrorChanges();
            await new MirrorLoader(database, time).RefreshAsync(_mirror, changes, cancellation);
            var changed = changes.IsReshaped ? Trees() : changes.Trees.Where(tree => tree.Value.ReplanSince is not null).Select(tree => tree.Key);
            foreach (var tree in changed)
            {
                _versions[tree.Zone] = ++_version;
            }

            return await read();
        }
        catch (Exception failure) when (failure is not OperationCanceledException && !Database.IsOutage(failure))
        {
            // Waiting on the database leaves the mirror whole. Anything else may have left it half changed.
            _mirror = new();
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task<ZoneState?> StateAsync(List<Tree> trees, CancellationToken cancellation)
    {
        if (trees is not [{ Zone: var zone }, ..])
        {
            return null;
        }

        var now = time.GetUtcNow();
        var history = await _history.OfAsync(trees, _mirror.Cursor.Input, now, cancellation);
        var inputs = trees.ConvertAll(tree => TreeInput.Of(_mirror, tree, now, settings, history));
        return new(zone, _mirror.Grid.Currency(zone) ?? Bidder.DefaultCurrency, inputs[0] with
        {
            Feeders = [.. inputs.SelectMany(input => input.Feeders)],
            Sessions = [.. inputs.SelectMany(input => input.Sessions)],
            KeptFree = inputs.SelectMany(input => input.KeptFree).ToDictionary(),
            Position = _mirror.Grid.Powers(SeriesKind.Position, zone),
        });
    }
}
