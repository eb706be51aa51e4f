using System.CommandLine;
using Aggregator.Formats;

namespace Aggregator.Host.Commands;

/// <summary>The options that settle what a file leaves open. Every command that reads files has them.</summary>
internal sealed class ReadArguments
{
    private readonly Option<string> _timeZone = new("--time-zone")
    {
        Description = "The zone of times that have no offset, such as Europe/Oslo or UTC.",
        HelpName = "id",
    };

    private readonly Option<string> _encoding = new("--encoding")
    {
        Description = "The code page of files that are not Unicode, such as windows-1251.",
        HelpName = "name",
    };

    private readonly Option<DateOrder?> _dateOrder = Choice.Of<DateOrder>(
        "--date-order",
        "How to read 01/02/2026, where no other date in the file shows it."
    );

    private readonly Option<DecimalMark?> _decimalMark = Choice.Of<DecimalMark>(
        "--decimal-mark",
        "How to read 1,234 and 1.234, where no other number in the column shows it."
    );

    private readonly Option<RepeatedHour?> _repeatedHour = Choice.Of<RepeatedHour>(
        "--repeated-hour",
        "How to read a time that came twice as the clocks went back, where the rows do not show it."
    );

    public ReadArguments(Command command)
    {
        foreach (var option in new Option[] { _timeZone, _dateOrder, _decimalMark, _repeatedHour, _encoding })
        {
            command.Add(option);
        }
    }

    public ReadOptions Options(ParseResult parsed) =>
        new()
        {
            TimeZone = Lookup(parsed, _timeZone, TimeZones.Find, "Europe/Oslo, UTC or +01:00"),
            Encoding = Lookup(parsed, _encoding, TextDecoder.Find, "windows-1252, gbk or shift_jis"),
            DateOrder = parsed.GetValue(_dateOrder),
            DecimalMark = parsed.GetValue(_decimalMark),
            RepeatedHour = parsed.GetValue(_repeatedHour),
            Note = TextWriter.Synchronized(parsed.InvocationConfiguration.Error).WriteLine,
        };

    private static T? Lookup<T>(ParseResult parsed, Option<string> option, Func<string, T?> find, string examples)
        where T : class
    {
        if (parsed.GetValue(option) is not { } name)
        {
            return null;
        }

        return find(name)
            ?? throw new BadInputException(
                $"{option.Name}: {FileFault.Quote(name)} is not known. Give a name such as {examples}."
            );
    }
}
