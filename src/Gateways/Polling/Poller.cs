using System.Security.Cryptography;
using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Polling;

/// <summary>What every poller works with.</summary>
internal sealed record PollServices(
    Database Database,
    IInbox Inbox,
    AlertStore Alerts,
    TimeProvider Time,
    ILogger<PollServices> Log
);

/// <summary>
/// Polls an outside source. Any number of processes may run the same poller: in each interval one of them takes the
/// turn, and the state in the database carries over restarts and from one to the next.
/// </summary>
internal abstract class Poller<TState>(string name, TimeSpan interval, PollServices services) : BackgroundService
    where TState : new()
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);
    private static readonly DateTimeOffset Never = DateTimeOffset.UnixEpoch;

    protected PollServices Services => services;

    /// <summary>Polls once, if the turn is free, and says whether it was.</summary>
    public async Task<bool> TakeTurnAsync(CancellationToken cancellation)
    {
        var now = services.Time.Now();
        await using var db = services.Database.Open();
        var poll = db.Set<PollRow>().Where(row => row.Name == name);
        var last = await poll.Select(row => (DateTimeOffset?)row.TakenAt).SingleOrDefaultAsync(cancellation) ?? Never;
        if (last == Never)
        {
            await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
            await db.UpsertAsync([new PollRow { Name = name, TakenAt = Never }], cancellation);
            await transaction.CommitAsync(cancellation);
        }

        // A turn that is dated far ahead was taken by a wrong clock, and must not stop the polling until then.
        if (
            (now - last).Duration() < interval
            || await poll.Where(row => row.TakenAt == last)
                .ExecuteUpdateAsync(row => row.SetProperty(taken => taken.TakenAt, now), cancellation) == 0
        )
        {
            return false;
        }

        var before = await poll.Select(row => row.State).SingleAsync(cancellation);
        var state = (before is null ? default : JsonSerializer.Deserialize<TState>(before, WireJson.Options)) ?? new();
        var after = JsonSerializer.Serialize(await PollAsync(state, now, now - last, cancellation), WireJson.Options);
        if (after != before)
        {
            await poll.Where(row => row.TakenAt == now)
                .ExecuteUpdateAsync(row => row.SetProperty(taken => taken.State, after), cancellation);
        }

        return true;
    }

    /// <param name="now">
    /// The start of the turn. Messages carry this time, so that a slow turn cannot undo a later one.
    /// </param>
    /// <param name="idle">How long ago the last turn began, in any process.</param>
    protected abstract Task<TState> PollAsync(
        TState state,
        DateTimeOffset now,
        TimeSpan idle,
        CancellationToken cancellation
    );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            try
            {
                await TakeTurnAsync(stoppingToken);
            }
            catch (Exception failure) when (!stoppingToken.IsCancellationRequested)
            {
                services.Log.TurnFailed(name, failure.Message);
            }

            await Task.Delay(interval < LookEvery ? interval : LookEvery, services.Time, stoppingToken);
        }
    }

    /// <summary>
    /// Stores prices unless they are those stored last time, and gives the mark of those that are stored now. Rejected
    /// prices raise an alert and leave the mark as it was, so the next poll offers them again.
    /// </summary>
    protected async Task<string?> PublishIfChangedAsync(
        IReadOnlyList<PricesPublished> prices,
        string? lastMark,
        CancellationToken cancellation
    )
    {
        var content = JsonSerializer.SerializeToUtf8Bytes(
            prices.Select(message => new
            {
                message.Zone,
                message.Currency,
                message.Periods,
            })
        );
        var mark = Convert.ToHexStringLower(SHA256.HashData(content));
        if (mark == lastMark || prices.Count == 0)
        {
            return mark;
        }

        if (await services.Inbox.SubmitAsync(prices, chargerId: null, cancellation) is not [var error, ..])
        {
            return mark;
        }

        var detail = $"The prices from {name} were rejected: {error.Field} {error.Reason}.";
        services.Log.SourceFailed(detail);
        await services.Alerts.RaiseAsync(
            PriceAlerts.Unavailable,
            detail,
            feederId: null,
            sessionId: null,
            cancellation
        );
        return lastMark;
    }
}
