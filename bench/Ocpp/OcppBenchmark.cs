using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Json;
using Aggregator.TestSupport;

namespace Aggregator.Bench;

/// <summary>
/// One process with every role and a whole session at each of many chargers, all at the same moment, as after a power
/// cut. The peer is a bare <c>ocpp-rpc</c> server, which shows what the sockets and the simulated chargers cost by
/// themselves.
/// </summary>
internal static class OcppBenchmark
{
    private const int ChargersPerStreet = 25;

    public static Command Create()
    {
        Option<int> chargers = new("--chargers") { Description = "Up to 10,000.", DefaultValueFactory = _ => 2_000 };
        Option<bool> sqlite = new("--sqlite") { Description = "Uses the embedded database in place of PostgreSQL." };
        Command command = new("ocpp", "Many chargers connected to one process, beside a server that stores nothing.")
        {
            chargers,
            sqlite,
        };
        command.SetAction(
            (parsed, _) => RunAsync(Math.Clamp(parsed.GetValue(chargers), 1, 10_000), parsed.GetValue(sqlite))
        );
        return command;
    }

    private static async Task RunAsync(int count, bool sqlite)
    {
        var peer = (await RunPeerAsync(count)).ToDictionary();
        Console.WriteLine(
            $"| {count} chargers at once | Aggregator | Bare ocpp-rpc server | Ratio |\n|---|---|---|---|"
        );
        foreach (var (step, figure) in await RunServiceAsync(count, sqlite))
        {
            double? bare = peer.TryGetValue(step, out var found) ? found : null;
            Console.WriteLine(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"| {step} | {figure:F2} | {bare:F2} | {figure / bare:F1} |"
                )
            );
        }
    }

    private static async Task<List<(string Step, double Figure)>> RunPeerAsync(int count)
    {
        await NodePackages.InstallAsync();
        var port = FreePort.Take().ToString(CultureInfo.InvariantCulture);
        await using var peer = new ChildProcess(
            new("node", [Path.Combine(SharedMaterial.Checkout, "bench", "Ocpp", "peer.js"), port])
        );
        await peer.UntilAsync(() => Task.FromResult(peer.Output.Length > 0));
        await using var fleet = new ChargerFleet(count);
        return await RunSessionsAsync(fleet, peer, new($"http://127.0.0.1:{port}"), cutTo: null);
    }

    private static async Task<List<(string Step, double Figure)>> RunServiceAsync(int count, bool sqlite)
    {
        using var data = new TempFolder();
        string[] storage = sqlite ? ["--data", data.Path] : ["--database", await PostgresServer.SharedDatabaseAsync()];

        // With these defaults every car wants all that it can get.
        await using var service = await ServiceProcess.StartAsync([
            .. storage,
            "Planning:DefaultStayHours=1",
            "Planning:DefaultEnergyKwh=50",
        ]);
        await using var fleet = new ChargerFleet(count);
        var occurredAt = DateTime.UtcNow;
        var streets = fleet
            .Ids.Chunk(ChargersPerStreet)
            .Select((ids, index) => (Id: $"street-{index}", Chargers: ids))
            .ToList();
        await PostAsync("feeder-registered", new { occurredAt, feederId = "root" });
        await PostAsync(
            "feeder-registered",
            streets.Select(street => new
            {
                occurredAt,
                feederId = street.Id,
                parentId = "root",
                maxKw = 300,
            })
        );
        await PostAsync(
            "charger-registered",
            streets.SelectMany(
                street => street.Chargers,
                (street, chargerId) =>
                    new
                    {
                        occurredAt,
                        chargerId,
                        feederId = street.Id,
                        maxPowerKw = ChargerFleet.ChargerKw,
                    }
            )
        );
        return await RunSessionsAsync(
            fleet,
            service.Process,
            service.Http.BaseAddress ?? throw new UnreachableException(),
            maxKw =>
                PostAsync(
                    "feeder-registered",
                    new
                    {
                        occurredAt = DateTime.UtcNow,
                        feederId = "root",
                        maxKw,
                    }
                )
        );

        async Task PostAsync(string name, object messages)
        {
            using var response = await service.Http.PostAsJsonAsync($"/v1/messages/{name}", messages);
            response.EnsureSuccessStatusCode();
        }
    }

    /// <param name="cutTo">Limits all the chargers together. It is null for a server that does not steer.</param>
    private static async Task<List<(string Step, double Figure)>> RunSessionsAsync(
        ChargerFleet fleet,
        ChildProcess server,
        Uri url,
        Func<double, Task>? cutTo
    )
    {
        List<(string Step, double Figure)> figures = [];
        var count = fleet.Ids.Count();
        var fullKw = fleet.Ids.Count() * ChargerFleet.ChargerKw;
        await TimeAsync("Connect and boot, s", () => fleet.BootAsync(url));
        await SteerAsync("Then until all hold the default profile, s", () =>
            Wait.UntilAsync(() => fleet.AllowedKw == 0)
        );
        await TimeAsync("A heartbeat each, s", fleet.HeartbeatAsync);
        await TimeAsync("A start each, s", fleet.StartAsync);

        // Rounding down to a tenth of an ampere costs each charger 29 W.
        await SteerAsync("Then until all hold full power, s", () =>
            Wait.UntilAsync(() => fleet.AllowedKw > fullKw - (count * 0.0291))
        );
        await TimeAsync("A meter reading each, s", fleet.MeterAsync);
        await SteerAsync("From a cut by half until the profiles fit, s", async () =>
        {
            await (cutTo?.Invoke(fullKw / 2) ?? Task.CompletedTask);
            await Wait.UntilAsync(() => fleet.AllowedKw <= fullKw / 2);
        });
        await TimeAsync("A stop each, s", fleet.StopAsync);

        using var process = Process.GetProcessById(server.ProcessId);
        if (fleet.Connected != count)
        {
            throw new InvalidOperationException($"Only {fleet.Connected} chargers are still connected.");
        }

        figures.Add(("The server's processor time in all, s", process.TotalProcessorTime.TotalSeconds));
        figures.Add(("Peak memory, MiB", process.PeakWorkingSet64 / (double)(1 << 20)));
        return figures;

        Task SteerAsync(string step, Func<Task> work) => cutTo is null ? Task.CompletedTask : TimeAsync(step, work);

        async Task TimeAsync(string step, Func<Task> work)
        {
            var clock = Stopwatch.StartNew();
            await work();
            figures.Add((step, clock.Elapsed.TotalSeconds));
            await Console.Error.WriteLineAsync(
                string.Create(CultureInfo.InvariantCulture, $"{step}: {clock.Elapsed.TotalSeconds:F2}")
            );
        }
    }
}
