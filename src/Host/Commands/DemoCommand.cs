using System.CommandLine;

namespace Aggregator.Host.Commands;

internal static class DemoCommand
{
    public static Command Create() => new("demo");
}
