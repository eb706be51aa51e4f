using Aggregator.Api;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.Logging.Console;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Aggregator.Host.Service;

/// <summary>Logs, metrics and traces. Nothing leaves the process for a collector unless one is configured.</summary>
internal static class Telemetry
{
    private const string Ours = "Aggregator.*";

    public static void AddLogs(this WebApplicationBuilder builder)
    {
        // First among the sources, so that any other can override them.
        builder.Configuration.Sources.Insert(
            0,
            new MemoryConfigurationSource
            {
                InitialData = new Dictionary<string, string?>
                {
                    ["Logging:LogLevel:Microsoft"] = "Warning",
                    ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",
                    ["Logging:LogLevel:MassTransit"] = "Warning",
                    ["Logging:LogLevel:Polly"] = "Warning",

                    // A request's address can hold a token.
                    ["Logging:LogLevel:System.Net.Http"] = "Warning",

                    // It would log a stack for every probe during an outage, which the workers report in a line.
                    ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "None",
                    ["Logging:Console:FormatterName"] = System.Console.IsErrorRedirected
                        ? ConsoleFormatterNames.Json
                        : ConsoleFormatterNames.Simple,
                    ["Logging:Console:LogToStandardErrorThreshold"] = "Trace",
                    ["Logging:Console:FormatterOptions:SingleLine"] = "true",
                    ["Logging:Console:FormatterOptions:UseUtcTimestamp"] = "true",
                    ["Logging:Console:FormatterOptions:TimestampFormat"] = System.Console.IsErrorRedirected
                        ? "yyyy-MM-ddTHH:mm:ss.fffZ"
                        : "HH:mm:ss ",
                },
            }
        );
    }

    public static void AddTelemetry(this WebApplicationBuilder builder)
    {
        var telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("aggregator").AddEnvironmentVariableDetector())
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(Ours, "System.Runtime", "Microsoft.AspNetCore.Hosting")
                    .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0)
            );
        if (!string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            // Without a collector a span would cost time for each message and go nowhere.
            telemetry
                .WithTracing(tracing =>
                    tracing.AddSource(Ours, "MassTransit").AddAspNetCoreInstrumentation(http => http.Filter = IsWork)
                )
                .WithLogging()
                .UseOtlpExporter();
        }
    }

    /// <summary>Probes and scrapes would be most of all traces.</summary>
    private static bool IsWork(HttpContext context) =>
        context.Request.Path.Value is not (Health.LivePath or Health.ReadyPath or "/metrics");
}
