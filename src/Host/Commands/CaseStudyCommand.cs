using System.CommandLine;

namespace Aggregator.Host.Commands;

internal static class CaseStudyCommand
{
    public static Command Create() => new("case-study");
}
