using System.Collections.Concurrent;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>
/// This process's sockets. It follows the database's feeds and wakes a socket whose charger has a new setpoint or
/// registration, so no process needs to know which other holds a charger.
/// </summary>
public sealed class ConnectionRegistry(
    Database database,
    ChangeSignal changes,
    TimeProvider time,
    ILogger<ConnectionRegistry> log
) : BackgroundService
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

    private readonly ConcurrentDictionary<string, (Connection Connection, Action Evict)> _connections = new();
    private (long Input, long Deliveries) _seen;

    public int Count => _connections.Count;

    /// <summary>Has a charger's connection, if it is in this process, look at what is stored.</summary>
    public void Wake(string chargerId) => _connections.GetValueOrDefault(chargerId).Connection?.Wake();

    /// <summary>
    /// Runs a connection until it ends or a newer one for its charger comes. Only its own entry is then removed.
    /// </summary>
    public async Task HoldAsync(
        string chargerId,
        Connection connection,
        Func<CancellationToken, Task> run,
        CancellationToken cancellation
    )
    {
        var evicted = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        (Connection, Action) entry = (connection, () => evicted.TrySetResult());
        _connections.AddOrUpdate(chargerId, entry, (_, older) =>
        {
            older.Evict();
            return entry;
        });
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var running = run(end.Token);
        await Task.WhenAny(running, evicted.Task);
        _connections.TryRemove(new(chargerId, entry));
        await end.CancelAsync();
        await running;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var change = changes.Next;
            try
            {
                await WakeChangedAsync(stoppingToken);
            }
            catch (Exception failure) when (!stoppingToken.IsCancellationRequested)
            {
                log.FeedsUnread(failure.Message);
                await Task.Delay(TimeSpan.FromSeconds(2), time, stoppingToken);
            }

            await Task.Delay(Pause, time, stoppingToken);
            await ChangeSignal.WaitAsync(change, PollInterval, time, stoppingToken);
        }
    }

    private async Task WakeChangedAsync(CancellationToken cancellation)
    {
        if (_connections.IsEmpty)
        {
            return;
        }

        await using var db = database.Open();
        var (input, deliveries) = _seen;
        var now = (
            Input: await db.ReadRevisionAsync(Feeds.Input, cancellation),
            Deliveries: await db.ReadRevisionAsync(Feeds.Deliveries, cancellation)
        );
        if (now == _seen)
        {
            return;
        }

        var registered = db.Set<ChargerRecord>()
            .Where(charger => charger.FeedRevision > input)
            .Select(charger => charger.ChargerId);
        var steered = db.Set<DeliveryRow>()
            .Where(delivery => delivery.FeedRevision > deliveries)
            .Select(delivery => delivery.ChargerId);
        foreach (var chargerId in await registered.Union(steered).ToListAsync(cancellation))
        {
            Wake(chargerId);
        }

        _seen = now;
    }
}
