using System.CommandLine;
using System.Globalization;
using Aggregator.Contracts;
using Aggregator.TestSupport;
using Npgsql;

namespace Aggregator.Bench;

/// <summary>
/// How fast a backlog of plug-ins gets from a quorum queue into PostgreSQL: by the service, and by two consumers that
/// only insert. Each round locks the consumer's table, fills its queue and lets go, so that no publisher takes
/// processor time from the drain.
/// </summary>
internal static class IngestBenchmark
{
    public static Command Create()
    {
        var messages = new Option<int>("--messages")
        {
            Description = "In each round.",
            DefaultValueFactory = _ => 30_000,
        };
        var rounds = new Option<int>("--rounds")
        {
            Description = "After one to warm up.",
            DefaultValueFactory = _ => 3,
        };
        var processes = new Option<int>("--processes")
        {
            Description = "Of the service.",
            DefaultValueFactory = _ => 2,
        };
        var command = new Command("ingest", "Ingest from RabbitMQ into PostgreSQL, beside bare batch-insert consumers.")
        {
            messages,
            rounds,
            processes,
        };
        command.SetAction(
            (parsed, _) =>
                RunAsync(
                    Math.Clamp(parsed.GetValue(messages), 20_000, 100_000),
                    Math.Clamp(parsed.GetValue(rounds), 1, 20),
                    Math.Clamp(parsed.GetValue(processes), 1, 2)
                )
        );
        return command;
    }

    private static async Task RunAsync(int messages, int rounds, int processes)
    {
        var broker = (await RabbitMqServer.Shared).Uri;
        var database = await PostgresServer.SharedDatabaseAsync();
        string[] options = ["--database", database, "--broker", broker, "--roles", "ingest"];
        await using var first = await ServiceProcess.StartAsync(options);
        await using var second = processes > 1 ? await ServiceProcess.StartAsync(options) : null;
        await using var source = NpgsqlDataSource.Create($"{database};Command Timeout=0");
        await using var batchConsumer = await BareConsumers.StartMassTransitAsync(
            broker,
            "masstransit",
            await BareTable.CreateAsync(source, "masstransit")
        );
        await using var plainConsumer = await BareConsumers.StartPlainAsync(
            broker,
            "plain",
            await BareTable.CreateAsync(source, "plain")
        );
        await using var publisher = await BareAmqp.ConnectAsync(broker);
        Contestant[] contestants =
        [
            new($"Aggregator, {processes} process(es)", "session-started", "sessions"),
            new("Bare MassTransit batch consumer", "masstransit", "masstransit"),
            new("Bare AMQP client, one ack a batch", "plain", "plain"),
        ];

        for (var round = 0; round <= rounds; round++)
        {
            foreach (var contestant in contestants)
            {
                var rate = await DrainAsync(source, publisher, contestant, messages);
                await Console.Error.WriteLineAsync(
                    string.Create(CultureInfo.InvariantCulture, $"Round {round}: {contestant.Name}: {rate:N0} a second")
                );
                if (round > 0)
                {
                    contestant.Rates.Add(rate);
                }
            }
        }

        Console.WriteLine(
            $"| Consumer | Messages a second, median of {rounds} | Least "
                + "| Most | Aggregator's rate over this |\n|---|---|---|---|---|"
        );
        foreach (var each in contestants)
        {
            Console.WriteLine(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"| {each.Name} | {each.Median:N0} | {each.Rates.Min():N0} | "
                        + $"{each.Rates.Max():N0} | {contestants[0].Median / each.Median:F2} |"
                )
            );
        }
    }

    private static async Task<double> DrainAsync(
        NpgsqlDataSource source,
        BareAmqp publisher,
        Contestant contestant,
        int messages
    )
    {
        await using (var connection = await source.OpenConnectionAsync())
        {
            await using var holding = await connection.BeginTransactionAsync();
            await using var empty = new NpgsqlCommand($"TRUNCATE {contestant.Table} CASCADE", connection);
            await empty.ExecuteNonQueryAsync();
            await publisher.PublishAsync(contestant.Message, PlugIns(messages));
            await holding.CommitAsync();
        }

        await Wait.UntilAsync(async () =>
            await QueryAsync<long>(source, $"SELECT count(*) FROM {contestant.Table}") == messages
        );

        // The first fifth is left out: it holds the messages that were fetched and read while the table was locked.
        var skipped = messages / 5;
        return await QueryAsync<double>(
            source,
            $"""
            WITH warm AS (SELECT stored_at AS since FROM {contestant.Table} ORDER BY stored_at OFFSET {skipped} LIMIT 1)
            SELECT (count(*) / extract(epoch FROM max(stored_at) - min(since)))::float8
            FROM {contestant.Table}, warm WHERE stored_at > since
            """
        );
    }

    private static IEnumerable<SessionStarted> PlugIns(int count)
    {
        var now = DateTimeOffset.UtcNow;
        return Enumerable
            .Range(0, count)
            .Select(car => new SessionStarted
            {
                OccurredAt = now,
                SessionId = Guid.NewGuid().ToString(),
                ChargerId = $"charger-{car}",
                FeederId = $"street-{car / 25}",
                MaxPowerKw = 11,
                Departure = now.AddHours(12),
                MinEnergyKwh = 5 + (car % 30),
            });
    }

    private static async Task<T?> QueryAsync<T>(NpgsqlDataSource source, string sql)
    {
        await using var command = source.CreateCommand(sql);
        return (T?)await command.ExecuteScalarAsync();
    }

    private sealed record Contestant(string Name, string Message, string Table)
    {
        public List<double> Rates { get; } = [];

        public double Median => Rates.Order().Skip((Rates.Count - 1) / 2).Take(2 - (Rates.Count % 2)).Average();
    }
}
