using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Storage;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Ocpp.Relay;

internal sealed class RelayFactory(
    IStationStore stations,
    RelayStore store,
    IAlertStore alerts,
    OcppSettings settings,
    TimeProvider time,
    ILogger<ChargerRelay> log
)
{
    /// <summary>The relay for a charger's new socket, or null if it has no back office.</summary>
    /// <param name="password">What the charger gave us.</param>
    public ChargerRelay? For(ChargerLink link, string? upstream, byte[] password)
    {
        if (upstream is null)
        {
            return null;
        }

        var backOffice = settings.Upstreams.GetValueOrDefault(upstream);
        return new(new(link, upstream, backOffice, stations, store, alerts, time, log), password);
    }
}
