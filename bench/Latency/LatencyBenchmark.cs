using System.CommandLine;

namespace Aggregator.Bench;

internal static class LatencyBenchmark
{
    public static Command Create()
    {
        Option<int> sessions = new("--sessions")
        {
            Description = "Live sessions under one root.",
            DefaultValueFactory = _ => 10_000,
        };
        Option<int> seconds = new("--seconds")
        {
            Description = "How long to send 20 events a second.",
            DefaultValueFactory = _ => 60,
        };
        Option<bool> confirm = new("--confirm") { Description = "The chargers confirm every setpoint." };
        Option<string[]> roles = new("--roles")
        {
            Description = "The roles of each service process.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => ["ingest,api", "aggregation,dispatch"],
        };
        Command command = new(
            "latency",
            "Times plug-ins and limit cuts to their setpoints, over real PostgreSQL and RabbitMQ."
        )
        {
            sessions,
            seconds,
            confirm,
            roles,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                // Each event has a car of its own, and each cut a street of its own.
                if (
                    parsed.GetValue(seconds) < 1
                    || parsed.GetValue(sessions) / LatencyRun.EventsPerSecond < parsed.GetValue(seconds)
                )
                {
                    await Console.Error.WriteLineAsync(
                        $"--seconds must be at least 1, with at least {LatencyRun.EventsPerSecond} --sessions for each."
                    );
                    return 2;
                }

                await new LatencyRun(parsed.GetValue(sessions), parsed.GetValue(confirm)).RunAsync(
                    parsed.GetRequiredValue(roles),
                    parsed.GetValue(seconds)
                );
                return 0;
            }
        );
        return command;
    }
}
