using System.CommandLine;

namespace Aggregator.Host.Commands;

internal static class ReplayCommand
{
    public static Command Create() => new("replay");
}
