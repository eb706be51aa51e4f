using System.Diagnostics;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Aggregator.Studies.Replay;
using Aggregator.Studies.Reports;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Studies.Demo;

/// <summary>
/// Plays days against the running service, a quarter of an hour at a time, and waits after each until the service has
/// answered.
/// </summary>
public sealed class DemoRun(IServiceProvider service, DemoClock clock)
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromMinutes(2);

    private readonly Database _database = service.GetRequiredService<Database>();
    private readonly TreeWorker[] _workers = [.. service.GetServices<IHostedService>().OfType<TreeWorker>()];
    private long _deliveriesSeen;

    /// <summary>
    /// Registers the grid and tells of the week before. Do this before the service starts, since it reads its history
    /// then.
    /// </summary>
    public Task PrepareAsync(DemoDay day, CancellationToken cancellation) =>
        SubmitAsync([.. day.Forecasts(day.Input.Start), .. day.WeekBefore()], cancellation);

    /// <param name="afterStep">Runs when the service has settled at each quarter hour.</param>
    /// <returns>What the cars really drew.</returns>
    public async Task<PlanReport> PlayAsync(
        DemoDay day,
        Func<DateTimeOffset, Task> afterStep,
        CancellationToken cancellation
    )
    {
        var chargers = new DemoChargers(day);
        await SubmitAsync([.. day.Next().Forecasts(day.Input.Start)], cancellation);
        for (var now = day.Input.Start; now < day.Input.End; now += Times.QuarterHour)
        {
            clock.Set(now);
            List<InboundMessage> messages = [.. chargers.Report(now)];
            if (now == day.CutAt)
            {
                messages.Add(day.LimitCut());
            }

            await SubmitAsync(messages, cancellation);
            if (now == day.FaultAt)
            {
                await service
                    .GetRequiredService<IInbox>()
                    .SubmitAsync([day.FaultyMessage()], chargerId: null, cancellation);
            }

            // The workers do not notice that the clock has jumped.
            service.GetRequiredService<ChangeSignal>().Pulse();
            await SettleAsync(chargers, now, cancellation);
            await afterStep(now);
        }

        await using var db = _database.Open();
        var shortfalls = await db.Set<SessionPlanRow>()
            .Where(plan => plan.BottleneckFeederId != null)
            .Select(plan => new Shortfall(plan.SessionId, plan.Shortfall, plan.BottleneckFeederId))
            .ToListAsync(cancellation);
        var durations = await db.Set<PlanRow>()
            .Where(plan => plan.PlannedAt >= day.Input.Start)
            .Select(plan => plan.Duration)
            .ToListAsync(cancellation);
        var solveTime = TimeSpan.FromTicks(durations.Sum(duration => duration.Ticks));
        return new(day.Input, new(chargers.Drawn, shortfalls), solveTime)
        {
            Title = "Demo",
            Baselines = Baselines.Of(day.Input),
        };
    }

    /// <summary>A confirmation can free a raise that was held back, so this goes on until no setpoint is new.</summary>
    private async Task SettleAsync(DemoChargers chargers, DateTimeOffset now, CancellationToken cancellation)
    {
        while (true)
        {
            await using var db = _database.Open();
            var head = await UntilIdleAsync(db, now, cancellation);
            var setpoints = await db.Set<DeliveryRow>()
                .AsNoTracking()
                .Where(row => row.FeedRevision > _deliveriesSeen)
                .ToListAsync(cancellation);
            _deliveriesSeen = head.Deliveries;
            var confirmations = setpoints
                .Select(setpoint => chargers.Follow(setpoint, now))
                .OfType<InboundMessage>()
                .ToList();
            if (confirmations.Count == 0)
            {
                return;
            }

            await SubmitAsync(confirmations, cancellation);
        }
    }

    /// <summary>
    /// Waits until every worker has seen the present time and all that is stored, and has nothing left to do.
    /// </summary>
    private async Task<FeedCursor> UntilIdleAsync(AggregatorDb db, DateTimeOffset now, CancellationToken cancellation)
    {
        for (
            var started = Stopwatch.GetTimestamp();
            Stopwatch.GetElapsedTime(started) < AnswerTimeout;
            await Task.Delay(2, cancellation)
        )
        {
            var rests = _workers.Select(worker => worker.Rest).Distinct().ToList();
            if (rests is not [{ } rest] || rest.RoundStartedAt != now)
            {
                continue;
            }

            var heads = await db.Set<FeedRow>()
                .AsNoTracking()
                .ToDictionaryAsync(feed => feed.Name, feed => feed.Revision, cancellation);
            if (rest.Cursor == new FeedCursor(heads[Feeds.Input], heads[Feeds.Plans], heads[Feeds.Deliveries]))
            {
                return rest.Cursor;
            }
        }

        throw new TimeoutException("The service has stopped answering the demo.");
    }

    private async Task SubmitAsync(List<InboundMessage> messages, CancellationToken cancellation)
    {
        if (messages.Count == 0)
        {
            return;
        }

        var errors = await service.GetRequiredService<IInbox>().SubmitAsync(messages, chargerId: null, cancellation);
        if (errors is [var error, ..])
        {
            throw new InvalidOperationException(
                $"The service refused a message of the demo: {error.Field} {error.Reason}."
            );
        }
    }
}
