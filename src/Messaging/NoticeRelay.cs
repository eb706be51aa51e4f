using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Messaging;

/// <summary>
/// Publishes stored alerts and rejections, and marks them afterwards, so that each goes out at least once.
/// </summary>
internal sealed partial class NoticeRelay(NoticeOutbox outbox, IPublisher publisher, ILogger<NoticeRelay> logger)
    : BackgroundService
{
    // These pace the talk with the database, so they run in real time even where the service's clock is simulated.
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(2);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            TimeSpan pause;
            try
            {
                var mayHaveMore = await outbox.PublishBatchAsync(
                    batch => PublishAsync(batch, stoppingToken),
                    stoppingToken
                );
                pause = mayHaveMore ? TimeSpan.Zero : PollEvery;
            }
            catch (Exception failure)
            {
                pause = RetryPause;
                if (!stoppingToken.IsCancellationRequested)
                {
                    LogDelayed(logger, failure.Message);
                }
            }

            await Task.Delay(pause, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task PublishAsync(NoticeBatch batch, CancellationToken cancellation)
    {
        var alerts = batch.Alerts.ConvertAll(alert => alert.ToMessage());
        await publisher.PublishAsync(alerts, alert => alert.Kind, cancellation);
        var rejections = batch.Rejections.ConvertAll(rejection => rejection.ToMessage());
        await publisher.PublishAsync(rejections, rejection => rejection.Name, cancellation);
    }

    [LoggerMessage(LogLevel.Warning, "Alerts and rejections cannot be published at present: {Cause}")]
    private static partial void LogDelayed(ILogger logger, string cause);
}
