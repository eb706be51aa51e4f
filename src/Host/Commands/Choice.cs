using System.CommandLine;
using Aggregator.Formats;

namespace Aggregator.Host.Commands;

internal static class Choice
{
    /// <summary>
    /// An option that takes one of an enum's names, in any case. The parser's own would take any number too.
    /// </summary>
    public static Option<T?> Of<T>(string name, string description)
        where T : struct, Enum
    {
        var names = Array.ConvertAll(Enum.GetNames<T>(), choice => choice.ToLowerInvariant());
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', names),
            CustomParser = result =>
            {
                var given = result.Tokens[^1].Value;
                if (names.Contains(given, StringComparer.OrdinalIgnoreCase))
                {
                    return Enum.Parse<T>(given, ignoreCase: true);
                }

                result.AddError($"{name}: {FileFault.Quote(given)} is not one of {string.Join(", ", names)}.");
                return null;
            },
        };
    }
}
