using System.CommandLine;
using Aggregator.Bench;
using Aggregator.FirmwareSimulation;

RootCommand bench = new("Aggregator's benchmarks. Each is bounded in count and time, and stays on loopback.")
{
    EngineBenchmark.Create(),
    ScaleBenchmark.Create(),
    ReplayBenchmark.Create(),
    BidsBenchmark.Create(),
    IngestBenchmark.Create(),
    LatencyBenchmark.Create(),
    SimulationBenchmark.Create(),
    FirmwareCommand.Create(),
    OcppBenchmark.Create(),
    QueriesBenchmark.Create(),
};

return await bench.Parse(args).InvokeAsync();
