using System.CommandLine;
using Aggregator.Formats.Scenarios;
using Aggregator.Studies.CaseStudy;
using Aggregator.Studies.Reports;

namespace Aggregator.Host.Commands;

internal static class CaseStudyCommand
{
    public static Command Create()
    {
        var output = ScenarioArguments.OutOption();
        Command command = new("case-study", "Repeats the paper's case study, and draws its two figures.") { output };
        command.SetFileAction(parsed =>
        {
            var folder = parsed.GetRequiredValue(output);
            var console = parsed.InvocationConfiguration.Output;
            var report = PlanReport.Solve(PaperCase.Create(), TimeProvider.System, "Case study");
            ScenarioFolder.Write(Path.Combine(folder, "scenario"), report.Input);
            PlanCommand.Publish(report, folder, console);
            console.WriteLine($"Figures: {string.Join(", ", CaseFigures.Write(folder, report))}");
        });
        return command;
    }
}
