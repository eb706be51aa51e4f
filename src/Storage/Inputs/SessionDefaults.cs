namespace Aggregator.Storage.Inputs;

/// <summary>What is assumed of a driver who has not said.</summary>
internal sealed record SessionDefaults
{
    public TimeSpan Stay { get; init; } = TimeSpan.FromHours(8);

    public double EnergyKwh { get; init; } = 20;
}
