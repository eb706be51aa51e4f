using System.CommandLine;

namespace Aggregator.Host.Commands;

internal static class ImportCommand
{
    public static Command Create() => new("import");
}
