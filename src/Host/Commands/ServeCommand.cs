using System.CommandLine;
using Aggregator.Api;
using Aggregator.Host.Service;
using Aggregator.Messaging;

namespace Aggregator.Host.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new Command("serve", "Runs the service: messages in, setpoints and bids out.");
        var settings = new SettingOptions(command)
            .Add(
                Listening.Setting,
                "URL",
                $"Where to listen; separate several with ';'. Default: {Listening.DefaultUrl}"
            )
            .AddStorage()
            .Add(nameof(BusSettings.Broker), "AMQP_URI", "The address of RabbitMQ. Default: a bus within the process")
            .Add(RoleSet.Setting, "A,B", "Any of ingest, aggregation, dispatch, api and ocpp. Default: all")
            .Add(
                "Reserve",
                "FACTOR",
                "Scales the capacity held for cars that have not arrived; 0 holds none. Default: 1"
            )
            .Add("StartCost", "PRICE", StartCostOption.Description)
            .Add(
                "UnmetCost",
                "PRICE",
                "What a kWh that a driver goes without is taken to cost, in the prices' currency, "
                    + "where the need is a forecast. Default: 1.2, or more at high prices"
            );

        command.SetAction((parsed, stopping) => RunAsync(settings.Given(parsed), stopping));
        return command;
    }

    private static async Task<int> RunAsync(Dictionary<string, string?> given, CancellationToken stopping)
    {
        try
        {
            await using var service = await AggregatorService.BuildAsync(given, cancellation: stopping);
            await service.StartAsync(stopping);
            await service.WaitForShutdownAsync(stopping);

            // The host also stops when a worker dies, and that is not a clean end.
            var workers = service.Services.GetServices<IHostedService>().OfType<BackgroundService>();
            return workers.Any(worker => worker.ExecuteTask is { IsFaulted: true }) ? AggregatorCommand.Failed : 0;
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            return 0;
        }
    }
}
