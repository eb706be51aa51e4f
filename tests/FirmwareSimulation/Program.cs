using Aggregator.FirmwareSimulation;

return FirmwareCommand.Create().Parse(args).Invoke();
