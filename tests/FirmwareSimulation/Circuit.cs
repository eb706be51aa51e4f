namespace Aggregator.FirmwareSimulation;

/// <summary>A feeder as it really is, with the chargers on it.</summary>
internal sealed class Circuit(string id, double limitKw)
{
    public string Id => id;

    /// <summary>The lower of its rating and the grid operator's limit.</summary>
    public double LimitKw { get; set; } = limitKw;

    public List<Firmware> Chargers { get; } = [];
}
