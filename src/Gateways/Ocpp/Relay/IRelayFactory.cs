using Aggregator.Gateways.Ocpp.Connections;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>Keeps the relay's types internal, while a simulation may build the endpoint.</summary>
public interface IRelayFactory
{
    /// <summary>The relay for a new socket of a charger that has a back office.</summary>
    /// <param name="password">What the charger gave us.</param>
    internal ChargerRelay Create(ChargerLink link, string upstream, byte[] password);
}
