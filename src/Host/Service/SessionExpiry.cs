using Aggregator.Ingest;
using Aggregator.Storage;

namespace Aggregator.Host.Service;

/// <summary>
/// Looks for silent sessions every hour, but not at start: after a long outage, the chargers must first have their say.
/// </summary>
internal sealed partial class SessionExpiry(
    Database database, ChangeSignal signal, ServiceSettings settings, TimeProvider time, ILogger<SessionExpiry> logger)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var sessions = new SilentSessions(settings.SessionExpiry, settings.Planning.Zone());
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
