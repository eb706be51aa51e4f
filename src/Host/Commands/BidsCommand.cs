using System.CommandLine;

namespace Aggregator.Host.Commands;

internal static class BidsCommand
{
    public static Command Create() => new("bids");
}
