using System.CommandLine;

namespace Aggregator.Bench;

internal static class OcppBenchmark
{
    public static Command Create() => new("ocpp");
}
