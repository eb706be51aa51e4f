using Aggregator.Storage;

namespace Aggregator.Ingest;

/// <summary>
/// Looks for silent sessions every hour, but not at start: after a long outage, the chargers must first have their say.
/// </summary>
internal sealed partial class SessionExpiry(
    Database database,
    ChangeSignal signal,
    SilentSessions sessions,
    TimeProvider time,
    ILogger<SessionExpiry> logger
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromHours(1), time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await using var db = database.Open();
                await sessions.ExpireAsync(db, time.GetUtcNow(), stoppingToken);
                signal.Pulse();
            }
            catch (Exception failure) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(logger, failure);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Silent sessions could not be ended; the next try is in an hour")]
    private static partial void LogFailed(ILogger logger, Exception failure);
}
