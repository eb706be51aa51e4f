using System.CommandLine;
using System.CommandLine.Invocation;
using System.Data.Common;
using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Host.Commands;

/// <summary>
/// The <c>aggregator</c> command. It exits with 0 when done, 2 for bad input or usage, and 1 for any other failure.
/// </summary>
public static class AggregatorCommand
{
    public const int Failed = 1;
    public const int BadUsage = 2;

    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error)
    {
        var demo = DemoCommand.Create();
        var serve = ServeCommand.Create();
        RootCommand root = new("Steers the charging of electric cars within every feeder's limits, at least cost.")
        {
            demo,
            serve,
            PlanCommand.Create(),
            ReplayCommand.Create(),
            BidsCommand.Create(),
            CaseStudyCommand.Create(),
            ImportCommand.Create(),
            KeysCommand.Create(),
        };

        // Without response files, a folder or an id may begin with @.
        var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        var command = parsed.CommandResult.Command;
        if (parsed.Action is ParseErrorAction)
        {
            await error.WriteLineAsync(string.Join(Environment.NewLine, parsed.Errors.Select(fault => fault.Message)));
            await root.Parse([.. PathOf(command), "--help"]).InvokeAsync(new() { Output = error });
            return BadUsage;
        }

        try
        {
            return await parsed.InvokeAsync(
                new()
                {
                    Output = output,
                    Error = error,
                    EnableDefaultExceptionHandler = false,

                    // A service gets time to finish its work after SIGTERM. Any other command just stops.
                    ProcessTerminationTimeout = command == demo || command == serve ? TimeSpan.FromSeconds(30) : null,
                }
            );
        }
        catch (Exception failure)
        {
            await error.WriteLineAsync($"aggregator: {Describe(failure)}");
            return failure is UsageException ? BadUsage : Failed;
        }
    }

    private static IEnumerable<string> PathOf(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent ? [.. PathOf(parent), command.Name] : [];

    /// <summary>
    /// Trouble with the surroundings needs only its message. Anything else is our fault, and a report of it needs the
    /// stack.
    /// </summary>
    private static string Describe(Exception failure) =>
        failure switch
        {
            UsageException or IOException or UnauthorizedAccessException or System.Net.Sockets.SocketException =>
                failure.Message,
            System.Security.Cryptography.CryptographicException => $"A certificate cannot be used: {failure.Message}",
            NewerDatabaseException => failure.Message,
            DbException => $"The database failed: {failure.Message}",
            { InnerException: DbException cause } => Describe(cause),
            OperationCanceledException => "Interrupted.",
            _ => failure.ToString(),
        };
}
