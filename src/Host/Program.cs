using System.CommandLine;
using Aggregator.Host.Commands;

RootCommand aggregator = new("Steers the charging of electric cars within every feeder's limits, at least cost.")
{
    DemoCommand.Create(),
    ServeCommand.Create(),
    PlanCommand.Create(),
    ReplayCommand.Create(),
    BidsCommand.Create(),
    CaseStudyCommand.Create(),
    ImportCommand.Create(),
    KeysCommand.Create(),
};

return await aggregator.Parse(args).InvokeAsync();
