using System.CommandLine;

namespace Aggregator.Bench;

internal static class SimulationBenchmark
{
    public static Command Create() => new("simulation");
}
