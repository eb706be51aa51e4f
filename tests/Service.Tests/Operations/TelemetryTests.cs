using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Aggregator.Host.Commands;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Aggregator.Service.Tests;

public sealed class TelemetryTests
{
    [Fact]
    public async Task A_collector_gets_traces_metrics_and_logs_and_no_key_is_in_any_of_them()
    {
        ConcurrentQueue<(string Signal, string Bytes)> exported = [];
        await using var collector = await StartCollectorAsync(exported);
        using var folder = new TempFolder();
        using var secret = new StringWriter();
        await AggregatorCommand.RunAsync(
            ["keys", "create", "--role", "administrator", "--data", folder.Path],
            secret,
            TextWriter.Null
        );
        var key = secret.ToString().Trim();
        await using var service = await ServiceProcess.StartAsync(
            "--data",
            folder.Path,
            $"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Urls.First()}",
            "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf",
            "Logging:LogLevel:Default=Debug",
            "Logging:LogLevel:Microsoft=Debug"
        );
        service.Http.DefaultRequestHeaders.Authorization = new("Bearer", key);
        var now = DateTimeOffset.UtcNow;

        await service.Http.PostAsJsonAsync(
            "/v1/messages/feeder-registered",
            Feeder() with
            {
                OccurredAt = now,
            },
            Cancel
        );
        await service.Http.PostAsJsonAsync(
            "/v1/messages/session-started",
            Start() with
            {
                OccurredAt = now,
                Departure = now.AddHours(4),
            },
            Cancel
        );
        await service.Http.PostAsJsonAsync(
            "/v1/messages/session-ended",
            End() with
            {
                OccurredAt = now,
                DeliveredKwh = -1,
            },
            Cancel
        );
        await Wait.UntilAsync(() => service.AnswersAsync("/v1/sessions/car/setpoint"));

        // An orderly stop sends whatever is still waiting.
        Assert.Equal(0, await service.Process.StopAsync("TERM"));

        string Sent(string signal) =>
            string.Concat(exported.Where(export => export.Signal == signal).Select(export => export.Bytes));
        Assert.All(["POST /v1/messages/session-started", "store messages"], span =>
            Assert.Contains(span, Sent("traces"))
        );
        Assert.DoesNotContain("/health/ready", Sent("traces"));
        Assert.Contains("aggregator.rejections", Sent("metrics"));
        Assert.Contains("deliveredKwh", Sent("logs"));
        var lines = service
            .Process.Log.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonNode.Parse(line));
        Assert.Contains(lines, line =>
            (string)line["LogLevel"] == "Warning" && (string)line["State"]?["Field"] == "deliveredKwh"
        );
        Assert.DoesNotContain(key, service.Process.Log + string.Concat(exported));
    }

    /// <summary>Protocol buffers hold their strings as they are, so the bytes will do to search in.</summary>
    private static async Task<WebApplication> StartCollectorAsync(ConcurrentQueue<(string, string)> exported)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        var collector = builder.Build();
        collector.MapPost("/v1/{signal}", async (string signal, HttpRequest request) =>
        {
            using var body = new StreamReader(request.Body, Encoding.Latin1);
            exported.Enqueue((signal, await body.ReadToEndAsync()));
        });
        await collector.StartAsync(Cancel);
        return collector;
    }
}
