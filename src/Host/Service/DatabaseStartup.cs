using Aggregator.Api;
using Aggregator.Storage;

namespace Aggregator.Host.Service;

/// <summary>
/// Migrates the database before any worker starts, and waits for a PostgreSQL server that is not up yet.
/// </summary>
internal static partial class DatabaseStartup
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    /// <param name="createBuilder">Gives a builder with the service's own configuration.</param>
    public static async Task MigrateAsync(
        Database database,
        Func<WebApplicationBuilder> createBuilder,
        CancellationToken cancellation
    )
    {
        if (await TryMigrateAsync(database, cancellation) is not { } absence)
        {
            return;
        }

        // Meanwhile this answers the probes, so that an orchestrator neither restarts the process nor sends it work.
        var builder = createBuilder();
        new Listening(builder.Configuration).ApplyTo(builder.WebHost);
        await using var standIn = builder.Build();
        standIn.MapGet(Health.LivePath, () => Health.Live);
        standIn.MapFallback("{**path}", OutageResponse.Problem);
        await standIn.StartAsync(cancellation);
        for (var attempt = 0; absence is not null; attempt++)
        {
            if (attempt % 30 == 0)
            {
                LogWaiting(standIn.Logger, absence.Message);
            }

            await Task.Delay(RetryPause, cancellation);
            absence = await TryMigrateAsync(database, cancellation);
        }

        await standIn.StopAsync(cancellation);
    }

    /// <summary>Returns a failure that waiting can cure, and throws any other.</summary>
    private static async Task<Exception?> TryMigrateAsync(Database database, CancellationToken cancellation)
    {
        try
        {
            await database.MigrateAsync(cancellation);
            return null;
        }
        catch (Exception failure) when (Database.AsAbsentServer(failure) is { } absence)
        {
            return absence;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for the database: {Cause}")]
    private static partial void LogWaiting(ILogger logger, string cause);
}
