using System.CommandLine;

namespace Aggregator.Bench;

internal static class ReplayBenchmark
{
    public static Command Create() => new("replay");
}
