using System.CommandLine;

namespace Aggregator.Host.Commands;

internal static class ServeCommand
{
    public static Command Create() => new("serve");
}
