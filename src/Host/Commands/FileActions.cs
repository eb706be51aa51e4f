using System.CommandLine;
using Aggregator.Formats;

namespace Aggregator.Host.Commands;

/// <summary>
/// Actions of commands that work on files. What the user can fix is told in plain words, without a stack trace.
/// </summary>
internal static class FileActions
{
    public static void SetFileAction(this Command command, Action<ParseResult> action) =>
        command.SetAction(parsed =>
        {
            try
            {
                action(parsed);
                return 0;
            }
            catch (Exception exception) when (IsExpected(exception))
            {
                return Report(exception, parsed);
            }
        });

    public static void SetFileAction(this Command command, Func<ParseResult, CancellationToken, Task> action) =>
        command.SetAction(
            async (parsed, cancellation) =>
            {
                try
                {
                    await action(parsed, cancellation);
                    return 0;
                }
                catch (Exception exception) when (IsExpected(exception))
                {
                    return Report(exception, parsed);
                }
            }
        );

    private static bool IsExpected(Exception exception) =>
        exception is BadInputException or IOException or UnauthorizedAccessException or OverflowException;

    private static int Report(Exception exception, ParseResult parsed)
    {
        parsed.InvocationConfiguration.Error.WriteLine(
            exception is OverflowException
                ? "The numbers are too large: no sum of energy, nor a limit times the horizon, "
                    + "may pass 2,500 GWh. Check their units."
                : exception.Message
        );
        return exception is BadInputException or OverflowException
            ? AggregatorCommand.BadUsage
            : AggregatorCommand.Failed;
    }
}
