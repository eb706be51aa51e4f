using Aggregator.Api;
using Aggregator.Storage;
using Npgsql;

namespace Aggregator.Host.Service;

/// <summary>Migrates the database before any worker starts, and waits for a PostgreSQL server that is not up yet.</summary>
public static partial class DatabaseStartup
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
        await using var standIn = createBuilder().Build();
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

    /// <summary>Returns a failure that waiting can mend. A wrong password or certificate is not one, and is thrown.</summary>
    private static async Task<NpgsqlException?> TryMigrateAsync(Database database, CancellationToken cancellation)
    {
        try
        {
            await database.MigrateAsync(cancellation);
            return null;
        }
        catch (Exception failure)
            when ((failure as NpgsqlException ?? failure.InnerException)
                    is NpgsqlException { IsTransient: true } absence
            )
        {
            return absence;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for the database: {Cause}")]
    private static partial void LogWaiting(ILogger logger, string cause);
}
