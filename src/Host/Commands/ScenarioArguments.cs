using System.CommandLine;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;

namespace Aggregator.Host.Commands;

/// <summary>What the commands share that read a scenario folder and write an output folder.</summary>
public sealed class ScenarioArguments
{
    private readonly Argument<string> folder = new("scenario")
    {
        Description =
            "A folder with sessions.csv, feeders.csv, prices.csv and, if need be, limits.csv and base_load.csv.",
    };

    private readonly Option<string> output = OutOption();

    private readonly Option<bool> clipStays = new("--clip-stays")
    {
        Description = "Cut stays to the span of the prices, and their energy in proportion.",
    };

    private readonly Option<string> fuse = new("--fuse")
    {
        Description = "One fuse above all the cars, such as 3x63A (at 230 V) or 44kW. No feeders.csv is then needed.",
        HelpName = "size",
    };

    private readonly ReadArguments reading;

    public ScenarioArguments(Command command)
    {
        command.Add(folder);
        command.Add(output);
        command.Add(fuse);
        command.Add(clipStays);
        reading = new(command);
    }

    public static Option<string> OutOption(string kind = "folder")
    {
        Option<string> option = new("--out")
        {
            Description = $"The {kind} to write.",
            HelpName = kind,
            Required = true,
        };
        option.Validators.Add(result =>
        {
            if (
                result.Tokens is [var path]
                && (
                    path.Value.Trim() == ""
                    || (kind == "folder" ? File.Exists(path.Value) : Directory.Exists(path.Value))
                )
            )
            {
                result.AddError($"--out must name a {kind}.");
            }
        });
        return option;
    }

    public string Folder(ParseResult parsed) => parsed.GetRequiredValue(folder);

    public string Out(ParseResult parsed) => parsed.GetRequiredValue(output);

    public ScenarioOptions Options(ParseResult parsed) =>
        new()
        {
            Reading = reading.Options(parsed),
            ClipStays = parsed.GetValue(clipStays),
            Fuse = parsed.GetValue(fuse) is { } size ? FuseSize.Parse(size) : null,
        };
}
