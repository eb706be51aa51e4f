using Aggregator.Aggregation.Plans;
using Aggregator.Dispatch;
using Aggregator.Domain;
using Aggregator.Formats;
using Aggregator.Ingest;
using Aggregator.Storage;

namespace Aggregator.Host.Service;

public static partial class AggregatorService
{
    private static void AddPlanning(WebApplicationBuilder builder, ServiceSettings settings)
    {
        var workers = ServiceSettings.ReadSection<WorkerSettings>(builder.Configuration, "Workers");
        var dispatch = ServiceSettings.ReadSection<DispatchSettings>(builder.Configuration, "Dispatch");
        (string Name, double Seconds)[] waits =
        [
            ($"Workers:{nameof(workers.LeaseSeconds)}", workers.LeaseSeconds),
            ($"Dispatch:{nameof(dispatch.ResendAfterSeconds)}", dispatch.ResendAfterSeconds),
            ($"Dispatch:{nameof(dispatch.LongestResendSeconds)}", dispatch.LongestResendSeconds),
        ];
        if (Array.FindAll(waits, wait => wait.Seconds is not (>= 1 and <= 86_400)) is [_, ..] wrong)
        {
            throw new UsageException(
                string.Join(Environment.NewLine, wrong.Select(wait => $"{wait.Name} must be from 1 to 86400."))
            );
        }

        builder.Services.AddSingleton(workers).AddSingleton(dispatch).AddSingleton<IPruner, SetpointPruner>();
        if (settings.Has(Roles.Aggregation))
        {
            // A plan and a bid each fill every core with long work. Ingest, dispatch and lease renewals must not wait for the pool to grow.
            ThreadPool.GetMinThreads(out var threads, out var ports);
            ThreadPool.SetMinThreads(Math.Max(threads, 8 * Environment.ProcessorCount), ports);
            builder
                .Services.AddSingleton<PlanTelemetry>()
                .AddHostedService<AggregationWorker>()
                .AddHostedService<SessionExpiry>();
        }

        if (settings.Has(Roles.Dispatch))
        {
            builder.Services.AddSingleton<DispatchTelemetry>().AddHostedService<DispatchWorker>();
        }
    }
}
