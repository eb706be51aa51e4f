using System.CommandLine;
using Aggregator.Formats.Scenarios;

namespace Aggregator.Host.Commands;

/// <summary>What the commands share that read a scenario folder and write an output folder.</summary>
internal sealed class ScenarioArguments
{
    private const string FolderKind = "folder";

    private readonly Argument<string> _folder = new("scenario")
    {
        Description =
            "A folder with sessions.csv, feeders.csv, prices.csv and, if need be, limits.csv and base_load.csv.",
    };

    private readonly Option<string> _output = OutOption();

    private readonly Option<bool> _clipStays = new("--clip-stays")
    {
        Description = "Cut stays to the span of the prices, and their energy in proportion.",
    };

    private readonly Option<string> _fuse = new("--fuse")
    {
        Description = "One fuse above all the cars, such as 3x63A (at 230 V) or 44kW. No feeders.csv is then needed.",
        HelpName = "size",
    };

    private readonly ReadArguments _reading;

    public ScenarioArguments(Command command)
    {
        command.Add(_folder);
        command.Add(_output);
        command.Add(_fuse);
        command.Add(_clipStays);
        _reading = new(command);
    }

    public static Option<string> OutOption(string kind = FolderKind)
    {
        Option<string> option = new("--out")
        {
            Description = $"The {kind} to write.",
            HelpName = kind,
            Required = true,
        };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var path] && !CanBe(kind, path.Value))
            {
                result.AddError($"--out must name a {kind}.");
            }
        });
        return option;
    }

    public string Folder(ParseResult parsed) => parsed.GetRequiredValue(_folder);

    public string Out(ParseResult parsed) => parsed.GetRequiredValue(_output);

    public ScenarioOptions Options(ParseResult parsed) =>
        new()
        {
            Reading = _reading.Options(parsed),
            ClipStays = parsed.GetValue(_clipStays),
            Fuse = parsed.GetValue(_fuse) is { } size ? FuseSize.Parse(size) : null,
        };

    private static bool CanBe(string kind, string path)
    {
        var isOtherKind = kind == FolderKind ? File.Exists(path) : Directory.Exists(path);
        return !string.IsNullOrWhiteSpace(path) && !isOtherKind;
    }
}
