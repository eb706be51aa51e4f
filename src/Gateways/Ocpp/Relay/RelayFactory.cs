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
) : IRelayFactory
{
    ChargerRelay IRelayFactory.Create(ChargerLink link, string upstream, byte[] password)
    {
        var backOffice = settings.Upstreams.GetValueOrDefault(upstream);
        return new(new(link, upstream, backOffice, stations, store, alerts, time, log), password);
    }
}
