using System.CommandLine;
using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Replay;
using Aggregator.TestSupport;

namespace Aggregator.Bench;

/// <summary>
/// How long the console's requests take when a large fleet is plugged in and many of its cars are at risk.
/// </summary>
internal static class QueriesBenchmark
{
    private const int Rounds = 7;

    private static readonly string[] Requests =
    [
        "/v1/overview",
        "/v1/feeders?roots=true&order=use&limit=8",
        "/v1/feeders?parentId=grid&order=use&limit=50",
        "/v1/feeders?search=street-4&order=use&limit=50",
        "/v1/feeders/grid",
        "/v1/sessions?limit=1000&after=car-8",
        "/v1/sessions?state=active&limit=50",
        "/v1/sessions?state=active&search=no-such-car",
        "/v1/sessions?state=active&feederId=grid&limit=10",
        "/v1/sessions?state=active&feederId=street-2-2&limit=10",
        "/v1/sessions?atRisk=true&limit=50",
        "/v1/sessions?atRisk=true&feederId=grid&limit=5",
        "/v1/sessions?atRisk=true&feederId=street-2-2&limit=5",
        "/v1/sessions/car-1/setpoints",
        "/v1/alerts?limit=50",
    ];

    public static Command Create()
    {
        Option<int> sessions = new("--sessions") { DefaultValueFactory = _ => 100_000 };
        Option<bool> postgres = new("--postgres")
        {
            Description = "Uses a throwaway PostgreSQL server instead of SQLite.",
        };
        Command command = new("queries", "Times the console's requests to a service with a large fleet.")
        {
            sessions,
            postgres,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var data = new TempFolder();
                await using var server = parsed.GetValue(postgres) ? await PostgresServer.CreateAsync() : null;
                await using var service = await ServiceProcess.StartAsync(
                    server is null ? ["--data", data.Path] : ["--database", await server.NewDatabaseAsync()]
                );
                await FillAsync(service, parsed.GetValue(sessions));
                await TimeAsync(service.Http, cancellation);
            }
        );
        return command;
    }

    private static async Task FillAsync(ServiceProcess service, int sessions)
    {
        var http = service.Http;
        var now = DateTimeOffset.UtcNow;
        var day = GeneratedDay.Create(
            new()
            {
                Sessions = sessions,
                Headroom = 0.5,
                Start = now.Floor(Times.QuarterHour),
            }
        );
        var starts = ScenarioMessages
            .Sessions(day)
            .Select(told => told.Message)
            .OfType<SessionStarted>()
            .Select(start => start with { OccurredAt = now });
        var messages = ScenarioMessages.Grid(day).Select(told => told.Message).Concat(starts);
        foreach (var kind in messages.GroupBy(MessageKind.Of))
        {
            foreach (var batch in kind.Chunk<object>(kind.First() is BaseLoadUpdated ? 500 : 20_000))
            {
                using var response = await http.PostAsJsonAsync(
                    $"/v1/messages/{kind.Key.Name}",
                    batch,
                    WireJson.Options
                );
                response.EnsureSuccessStatusCode();
            }
        }

        // The feeders count a car before it is planned.
        await Wait.UntilAsync(() => service.AnswersAsync($"/v1/sessions/{day.Sessions[^1].Id}/setpoint"));
        await Wait.UntilAsync(async () =>
            (int?)(await http.GetFromJsonAsync<JsonNode>("/v1/feeders/grid"))?["sessions"] == sessions
        );
        Console.WriteLine(
            $"{await http.GetStringAsync("/v1/overview")}, "
                + $"{(DateTimeOffset.UtcNow - now).TotalSeconds:0} s after the first message"
        );
    }

    /// <summary>
    /// The rounds are as far apart as the console's updates, so that they meet stale snapshots as often as it does.
    /// </summary>
    private static async Task TimeAsync(HttpClient http, CancellationToken cancellation)
    {
        var times = Requests.ToDictionary(request => request, _ => new List<double>());
        for (var round = 0; round < Rounds; round++)
        {
            await Task.Delay(TimeSpan.FromSeconds(2), cancellation);
            foreach (var request in Requests)
            {
                var started = Stopwatch.GetTimestamp();
                await http.GetByteArrayAsync(request, cancellation);
                times[request].Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
            }
        }

        Console.WriteLine("median ms  worst ms");
        foreach (var (request, taken) in times)
        {
            Console.WriteLine($"{taken.Order().ElementAt(Rounds / 2), 9:N0} {taken.Max(), 9:N0}  {request}");
        }
    }
}
