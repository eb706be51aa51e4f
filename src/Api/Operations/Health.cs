using Aggregator.Ingest;
using Aggregator.Storage;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Aggregator.Api;

/// <summary>
/// The probes. An outage makes the service unready but leaves it live, since a restart would not fix it.
/// </summary>
public static class Health
{
    public const string LivePath = "/health/live";
    public const string ReadyPath = "/health/ready";

    private static readonly TimeSpan CheckTimeout = TimeSpan.FromSeconds(3);

    public static HealthAnswer Live { get; } = new("live", null);

    public static IServiceCollection AddHealth(this IServiceCollection services)
    {
        services
            .AddHealthChecks()
            .AddCheck<DatabaseCheck>("database", timeout: CheckTimeout)
            .AddCheck<InboxCheck>("inbox")
            .AddCheck<WorkersCheck>("workers");
        return services;
    }

    public static void MapHealth(this WebApplication app)
    {
        var probes = app.MapGroup("").AllowAnonymous().DisableRateLimiting().WithTags("Operations");
        probes.MapGet(LivePath, () => Live).WithSummary("Answers as long as the process runs.");
        probes
            .MapGet(ReadyPath, ReadyAsync)
            .WithSummary("Answers 200 while the process can do the work of its roles.")
            .Produces<HealthAnswer>()
            .Produces<HealthAnswer>(StatusCodes.Status503ServiceUnavailable);

        // Some load balancers ask for the status alone.
        probes.MapMethods(LivePath, [HttpMethods.Head], () => Live).ExcludeFromDescription();
        probes.MapMethods(ReadyPath, [HttpMethods.Head], ReadyAsync).ExcludeFromDescription();
    }

    private static async Task<IResult> ReadyAsync(
        HealthCheckService health,
        IHostApplicationLifetime lifetime,
        CancellationToken cancellation
    )
    {
        var report = await health.CheckHealthAsync(cancellation);
        var checks = report.Entries.ToDictionary(
            entry => entry.Key,
            entry => entry.Value.Status == HealthStatus.Healthy ? "up" : "down"
        );
        return report.Status == HealthStatus.Healthy && !lifetime.ApplicationStopping.IsCancellationRequested
            ? Results.Ok(new HealthAnswer("ready", checks))
            : Results.Json(new HealthAnswer("unready", checks), statusCode: StatusCodes.Status503ServiceUnavailable);
    }

    private sealed class InboxCheck(Inbox inbox) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        ) =>
            Task.FromResult(
                inbox.IsFailing
                    ? HealthCheckResult.Unhealthy("Messages cannot be stored.")
                    : HealthCheckResult.Healthy()
            );
    }

    private sealed class WorkersCheck(IEnumerable<IHostedService> services) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        )
        {
            var failing = services.OfType<LeasedWorker>().FirstOrDefault(worker => worker.IsFailing);
            return Task.FromResult(
                failing is null
                    ? HealthCheckResult.Healthy()
                    : HealthCheckResult.Unhealthy($"The {failing.Role} worker keeps failing.")
            );
        }
    }

    private sealed class DatabaseCheck(Database database) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        )
        {
            // Cancelling a query needs the server's help too, so do not wait for that.
            await database.CheckAsync(cancellationToken).WaitAsync(cancellationToken);
            return HealthCheckResult.Healthy();
        }
    }
}

public sealed record HealthAnswer(string Status, IReadOnlyDictionary<string, string>? Checks);
