namespace Aggregator.Storage;

/// <summary>Deletes rows that are older than the retention setting, at start and then every hour.</summary>
internal sealed partial class Retention(
    Database database,
    IEnumerable<IPruner> pruners,
    StorageSettings settings,
    TimeProvider time,
    ILogger<Retention> logger
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var keepFor = TimeSpan.FromDays(settings.RetentionDays);
        using var timer = new PeriodicTimer(TimeSpan.FromHours(1), time);
        do
        {
            foreach (var pruner in pruners)
            {
                try
                {
                    await using var db = database.Open();
                    await pruner.PruneAsync(db, time.GetUtcNow() - keepFor, stoppingToken);
                }
                catch (Exception failure) when (!stoppingToken.IsCancellationRequested)
                {
                    LogFailed(logger, failure);
                }
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "Old rows could not be deleted; the next try is in an hour")]
    private static partial void LogFailed(ILogger logger, Exception failure);
}
