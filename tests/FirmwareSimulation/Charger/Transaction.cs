namespace Aggregator.FirmwareSimulation;

/// <param name="startedAt">By the charger's clock.</param>
internal sealed class Transaction(string tag, DateTimeOffset startedAt)
{
    public string Tag => tag;

    public DateTimeOffset StartedAt => startedAt;

    /// <summary>In OCPP 1.6 it is null until the server has answered the start.</summary>
    public string? Id { get; set; }

    public int EventCount { get; set; }
}
