using System.CommandLine;
using System.Text.Json;
using Aggregator.Storage;

namespace Aggregator.Host.Commands;

/// <summary>Options that stand for a setting of the same name, and take precedence over its other sources.</summary>
internal sealed class SettingOptions(Command command)
{
    private readonly Dictionary<string, Option<string>> _options = [];

    public SettingOptions Add(string setting, string valueName, string description)
    {
        _options[setting] = new($"--{JsonNamingPolicy.KebabCaseLower.ConvertName(setting)}")
        {
            HelpName = valueName,
            Description = description,
            Recursive = true,
        };
        command.Options.Add(_options[setting]);
        return this;
    }

    public SettingOptions AddStorage() =>
        Add(nameof(StorageSettings.Data), "DIR", "The folder of the SQLite database. Default: ./data")
            .Add(
                nameof(StorageSettings.Database),
                "CONNECTION",
                "An Npgsql connection string, to use PostgreSQL instead."
            );

    public Dictionary<string, string?> Given(ParseResult parsed) =>
        _options
            .Where(option => parsed.GetValue(option.Value) is not null)
            .ToDictionary(option => option.Key, option => parsed.GetValue(option.Value));
}
