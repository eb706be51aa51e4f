using System.CommandLine;

namespace Aggregator.Host.Commands;

internal static class PlanCommand
{
    public static Command Create() => new("plan");
}
