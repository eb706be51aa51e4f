using System.CommandLine;

namespace Aggregator.Bench;

internal static class IngestBenchmark
{
    public static Command Create() => new("ingest");
}
