using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Ingest;

/// <summary>
/// Raises an alert for input that does nothing. Messages may come in any order, so it looks at each change twice, and
/// tells only of what is still amiss the second time.
/// </summary>
internal sealed partial class IneffectiveInputWatcher(
    Database database,
    AlertStore alerts,
    TimeProvider time,
    ILogger<IneffectiveInputWatcher> logger
) : BackgroundService
{
    private const string Alert = "message-without-effect";

    /// <summary>In real time, even where the service's clock is simulated.</summary>
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);

    private List<InputMistake> _suspected = [];
    private long _seenOnce;
    private long _seenTwice;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            await Task.Delay(LookEvery, stoppingToken);
            try
            {
                await LookAsync(stoppingToken);
            }
            catch (Exception failure) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(logger, failure.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Messages without effect cannot be looked for at present: {Cause}")]
    private static partial void LogFailed(ILogger logger, string cause);

    private async Task LookAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        var head = await db.ReadRevisionAsync(Feeds.Input, cancellation);
        if (head == _seenTwice)
        {
            return;
        }

        var now = time.GetUtcNow();
        var found = await new IneffectiveInput(db, _seenTwice, now).FindAsync(cancellation);
        var lasting = found
            .Intersect(_suspected)
            .Select(mistake => new AlertRecord(Alert, now, mistake.Detail, mistake.FeederId));
        foreach (var alert in AlertFlood.Limit(lasting))
        {
            await alerts.RaiseAsync(alert.Kind, alert.Detail, alert.FeederId, sessionId: null, cancellation);
        }

        _suspected = found;
        _seenTwice = _seenOnce;
        _seenOnce = head;
    }
}
