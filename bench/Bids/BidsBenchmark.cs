using System.CommandLine;

namespace Aggregator.Bench;

internal static class BidsBenchmark
{
    public static Command Create() => new("bids");
}
