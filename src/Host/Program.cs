using Aggregator.Host.Commands;

return await AggregatorCommand.RunAsync(args, Console.Out, Console.Error);
