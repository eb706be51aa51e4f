using System.CommandLine;
using Aggregator.Formats;

namespace Aggregator.Host.Commands;

/// <summary>The options that settle what a file leaves open. Every command that reads files has them.</summary>
public sealed class ReadArguments
{
    private readonly Option<string> timeZone = new("--time-zone")
    {
        Description = "The zone of times that have no offset, such as Europe/Oslo or UTC.",
        HelpName = "id",
    };

    private readonly Option<string> encoding = new("--encoding")
    {
        Description = "The code page of files that are not Unicode, such as windows-1251.",
        HelpName = "name",
    };

    private readonly Option<DateOrder?> dateOrder = Choice.Of<DateOrder>(
        "--date-order",
        "How to read 01/02/2026, where no other date in the file shows it."
    );

    private readonly Option<DecimalMark?> decimalMark = Choice.Of<DecimalMark>(
        "--decimal-mark",
        "How to read 1,234 and 1.234, where no other number in the column shows it."
    );

    private readonly Option<RepeatedHour?> repeatedHour = Choice.Of<RepeatedHour>(
        "--repeated-hour",
        "How to read a time that came twice as the clocks went back, where the rows do not show it."
    );

    public ReadArguments(Command command)
    {
        foreach (var option in new Option[] { timeZone, dateOrder, decimalMark, repeatedHour, encoding })
        {
            command.Add(option);
        }
    }

    public ReadOptions Options(ParseResult parsed) =>
        new()
        {
            TimeZone = Lookup(parsed, timeZone, TimeZones.Find, "Europe/Oslo, UTC or +01:00"),
            Encoding = Lookup(parsed, encoding, TextDecoder.Find, "windows-1252, gbk or shift_jis"),
            DateOrder = parsed.GetValue(dateOrder),
            DecimalMark = parsed.GetValue(decimalMark),
            RepeatedHour = parsed.GetValue(repeatedHour),
            Note = TextWriter.Synchronized(parsed.InvocationConfiguration.Error).WriteLine,
        };

    private static T? Lookup<T>(ParseResult parsed, Option<string> option, Func<string, T?> find, string examples)
        where T : class =>
        parsed.GetValue(option) is not { } name
            ? null
            : find(name)
                ?? throw new BadInputException(
                    $"{option.Name}: {FileFault.Quote(name)} is not known. Give a name such as {examples}."
                );
}
