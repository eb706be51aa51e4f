using System.CommandLine;

namespace Aggregator.Bench;

internal static class EngineBenchmark
{
    public static Command Create() => new("engine");
}
