using System.Text.RegularExpressions;

namespace Aggregator.Compatibility.Tests;

/// <summary>The commands, with their arguments and options, as <c>--help</c> lists them.</summary>
internal static partial class CommandSurface
{
    public static Task<List<string>> ReadAsync(Build build) => ReadAsync(build, []);

    private static async Task<List<string>> ReadAsync(Build build, string[] command)
    {
        var help = await build.RunAsync([.. command, "--help"]);
        var name = string.Join(' ', ["aggregator", .. command]);
        List<string> lines = [name];
        lines.AddRange(Entries(help, "Arguments").Select((_, index) => $"{name} takes argument {index + 1}"));
        foreach (var entry in Entries(help, "Options"))
        {
            foreach (var option in OptionName().Matches(entry).Select(match => $"{name} {match.Value}"))
            {
                lines.Add(option);
                if (!entry.Contains("(REQUIRED)", StringComparison.Ordinal))
                {
                    lines.Add($"{option} is optional");
                }

                lines.AddRange(Choices().Match(entry).Groups["choice"].Captures.Select(choice => $"{option} {choice}"));
            }
        }

        foreach (var entry in Entries(help, "Commands"))
        {
            lines.AddRange(await ReadAsync(build, [.. command, entry.Split(' ')[0]]));
        }

        return lines;
    }

    /// <summary>The left-hand column of one section of the help.</summary>
    private static IEnumerable<string> Entries(string help, string section) =>
        help.Split('\n')
            .SkipWhile(line => line != $"{section}:")
            .Skip(1)
            .TakeWhile(line => line.Length > 0)
            .Select(line => line[2..].Split("  ")[0])
            .Where(entry => entry.Length > 0);

    [GeneratedRegex(@"(?<=^|, )--[\w-]+")]
    private static partial Regex OptionName();

    [GeneratedRegex(@"<(?<choice>[\w-]+)(\|(?<choice>[\w-]+))+>")]
    private static partial Regex Choices();
}
