namespace Aggregator.Gateways.Ocpp.Inventory;

/// <summary>Keeps the inventory's types internal, while a simulation may build the endpoint.</summary>
public interface IStationPresence
{
    /// <summary>The charger is online until the visit is disposed of.</summary>
    internal StationVisit Open(string chargerId, Guid connectionId, string protocol);
}
