using System.Diagnostics;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Storage;
using Aggregator.Studies.Generation;
using Aggregator.TestSupport;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Bench;

/// <summary>
/// Loads the fleet, then sends events at a fixed rate whether or not the service keeps up: each second 8 plug-ins, 8
/// ends, 3 changed charging needs and a cut of one street. Last it cuts the root. Every time runs from before the
/// publish to the setpoint's arrival.
/// </summary>
internal sealed class LatencyRun(int sessions, bool confirms)
{
    public const int EventsPerSecond = 20;

    private readonly Evening _evening = new(sessions, Now);
    private readonly Chargers _chargers = new();
    private readonly Dictionary<string, DateTimeOffset> _plugIns = [];
    private readonly List<Cut> _streetCuts = [];

    private static DateTimeOffset Now => TimeProvider.System.GetUtcNow();

    public async Task RunAsync(string[] roles, int seconds)
    {
        await using var postgres = await PostgresServer.CreateAsync();
        await using var rabbit = await RabbitMqServer.CreateAsync();
        var connection = await postgres.NewDatabaseAsync();
        var services = Array.ConvertAll(roles, role =>
            ServiceProcess.Launch("--database", connection, "--broker", rabbit.Uri, "--roles", role)
        );
        try
        {
            await Task.WhenAll(services.Select(service => service.Process.UntilAsync(service.IsReadyAsync)));
            using var database = Database.Postgres(connection);
            await MeasureAsync(rabbit.Uri, database, services, seconds);
        }
        finally
        {
            foreach (var service in services)
            {
                await service.DisposeAsync();
                var trouble = service
                    .Process.Log.Split('\n')
                    .Where(line => line.Length > 0 && !line.Contains("\"Information\"", StringComparison.Ordinal));
                trouble.Take(5).ToList().ForEach(Console.Error.WriteLine);
            }
        }
    }

    private static Task SendAsync(BareAmqp bus, InboundMessage message) =>
        bus.PublishAsync(MessageKind.Of(message).Name, message);

    private static void Report(string what, IEnumerable<TimeSpan> times)
    {
        var sorted = times.Select(time => time.TotalSeconds).Order().ToArray();
        double At(double share) => sorted[(int)Math.Ceiling(share * sorted.Length) - 1];
        Console.WriteLine(
            $"{what}: median {At(0.5):F2} s, 99th percentile {At(0.99):F2} s, longest {At(1):F2} s, of {sorted.Length}"
        );
    }

    private static void ReportMemory(ServiceProcess[] services)
    {
        var peaks = Array.ConvertAll(services, service =>
            Process.GetProcessById(service.Process.ProcessId).PeakWorkingSet64 >> 20
        );
        Console.WriteLine($"peak resident memory so far: {string.Join(" + ", peaks)} = {peaks.Sum()} MiB");
    }

    private static double CpuSeconds(ServiceProcess[] services) =>
        services.Sum(service => Process.GetProcessById(service.Process.ProcessId).TotalProcessorTime.TotalSeconds);

    private async Task MeasureAsync(string broker, Database database, ServiceProcess[] services, int seconds)
    {
        await using var bus = await BareAmqp.ConnectAsync(broker);
        await using var farEnd = await BareAmqp.ConnectAsync(broker);
        using var stop = new CancellationTokenSource();
        await _chargers.ListenAsync(farEnd, confirms);
        var confirming = _chargers.ConfirmAsync(bus, stop.Token);
        await LoadAsync(bus, database);
        ReportMemory(services);

        var start = Now;
        var setpointsBefore = _chargers.Setpoints;
        var cpuBefore = CpuSeconds(services);
        await SendEventsAsync(bus, seconds);
        Console.WriteLine(
            $"the service used {(CpuSeconds(services) - cpuBefore) / seconds:F2} cores during the events"
        );
        await Wait.UntilAsync(() =>
            _streetCuts.TrueForAll(cut => cut.Fits is not null) && _chargers.QuietFor.TotalSeconds > 3
        );
        await ReportPlugInsAsync(database, start);
        Report(
            "street cut to the setpoint with which it fits",
            _streetCuts.Select(cut => cut.Fits.GetValueOrDefault())
        );
        Console.WriteLine($"{_chargers.Setpoints - setpointsBefore} setpoints for {seconds * EventsPerSecond} events");
        ReportMemory(services);

        var root = _chargers.Watch(
            _evening.Feeders.Single(feeder => feeder.Id == GeneratedDay.RootId),
            [.. _evening.Cars.Select(car => car.Id), .. _plugIns.Keys]
        );
        await SendAsync(bus, root.Message);
        await Wait.UntilAsync(() => root.Fits is not null);
        Console.WriteLine(
            $"root cut: first setpoint after {root.FirstSetpoint?.TotalSeconds:F2} s, "
                + "its first quarter hour fits after "
                + $"{root.FirstQuarterFits?.TotalSeconds:F2} s, "
                + $"all of it after {root.Fits?.TotalSeconds:F2} s and {root.Setpoints} setpoints"
        );
        ReportMemory(services);
        await stop.CancelAsync();
        await confirming.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task LoadAsync(BareAmqp bus, Database database)
    {
        var clock = Stopwatch.StartNew();
        foreach (var kind in _evening.Grid.GroupBy(MessageKind.Of))
        {
            await bus.PublishAsync(kind.Key.Name, kind);
        }

        await using var db = database.Open();
        var last = _evening.Feeders[^1].Id;
        await Wait.UntilAsync(() =>
            db.Set<SeriesPeriod>().AnyAsync(period => period.Kind == SeriesKind.BaseLoad && period.OwnerId == last)
        );
        Console.WriteLine(
            $"{_evening.Feeders.Count} feeders with their base load stored after {clock.Elapsed.TotalSeconds:F0} s"
        );

        await bus.PublishAsync("session-started", _evening.Cars.Select(car => Evening.PlugIn(car, Now, confirms)));
        for (var served = 0; served < sessions; served = _chargers.Sessions)
        {
            // The wait runs out only when nothing moves, however slow the machine.
            await Wait.UntilAsync(() => _chargers.Sessions > served);
        }

        await Wait.UntilAsync(() => _chargers.QuietFor.TotalSeconds > 3);
        Console.WriteLine(
            $"{sessions} sessions at rest after {clock.Elapsed.TotalSeconds:F0} s and {_chargers.Setpoints} setpoints"
        );
    }

    private async Task SendEventsAsync(BareAmqp bus, int seconds)
    {
        Random random = new(1);
        var present = _evening.Cars.ToArray();
        var late = _evening.Latecomers.ToArray();
        var carsOfStreet = present.Concat(late).ToLookup(car => car.FeederId, car => car.Id);
        var streets = _evening.Feeders.Where(feeder => carsOfStreet.Contains(feeder.Id)).ToArray();
        random.Shuffle(present);
        random.Shuffle(late);
        random.Shuffle(streets);

        var clock = Stopwatch.StartNew();
        var sent = new List<Task>();
        for (var index = 0; index < seconds * EventsPerSecond; index++)
        {
            await Task.Delay(
                TimeSpan.FromSeconds(Math.Max(0, ((double)index / EventsPerSecond) - clock.Elapsed.TotalSeconds))
            );
            var car = present[index];
            var turn = index % EventsPerSecond;
            if (turn == 0)
            {
                var street = streets[index / EventsPerSecond];
                _streetCuts.Add(_chargers.Watch(street, [.. carsOfStreet[street.Id]]));
                sent.Add(SendAsync(bus, _streetCuts[^1].Message));
            }
            else if (turn % 5 == 0)
            {
                var needKwh = 0.8 * car.MinEnergy.KilowattHours;
                sent.Add(
                    SendAsync(
                        bus,
                        new SessionUpdated
                        {
                            OccurredAt = Now,
                            SessionId = car.Id,
                            MinEnergyKwh = needKwh,
                        }
                    )
                );
            }
            else if (turn % 2 == 0)
            {
                sent.Add(SendAsync(bus, new SessionEnded { OccurredAt = Now, SessionId = car.Id }));
            }
            else
            {
                var now = Now;
                _plugIns[late[index].Id] = now;
                sent.Add(SendAsync(bus, Evening.PlugIn(late[index], now, confirms)));
            }
        }

        await Task.WhenAll(sent);
    }

    /// <summary>A setpoint serves its car once it is the whole plan, with no raise held back.</summary>
    private async Task ReportPlugInsAsync(Database database, DateTimeOffset start)
    {
        await using var db = database.Open();
        var ids = _plugIns.Keys.ToList();
        var serving = db.Set<SetpointRow>()
            .Where(row => ids.Contains(row.SessionId) && row.Reason == SetpointReason.Planned)
            .GroupBy(row => row.SessionId, (id, rows) => new { Id = id, Revision = rows.Min(row => row.Revision) });
        await Wait.UntilAsync(async () =>
            (await serving.ToListAsync()).Count(car => _chargers.ArrivalOf(car.Id, car.Revision) is not null)
            == ids.Count
        );
        Report(
            "plug-in to the setpoint that serves the car",
            (await serving.ToListAsync()).Select(car =>
                _chargers.ArrivalOf(car.Id, car.Revision).GetValueOrDefault() - _plugIns[car.Id]
            )
        );
        Report(
            "one plan",
            await db.Set<PlanRow>().Where(plan => plan.PlannedAt > start).Select(plan => plan.Duration).ToListAsync()
        );
    }
}
