using System.CommandLine;

namespace Aggregator.Bench;

internal static class LatencyBenchmark
{
    public static Command Create() => new("latency");
}
