using System.CommandLine;

namespace Aggregator.Host.Commands;

internal static class KeysCommand
{
    public static Command Create() => new("keys");
}
