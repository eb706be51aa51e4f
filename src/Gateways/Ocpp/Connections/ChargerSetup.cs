using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>What is done on a new socket and after every boot, before any profile is sent.</summary>
internal sealed class ChargerSetup(ChargerLink link, IStationStore store)
{
    public async Task<Capabilities> RunAsync(CancellationToken cancellation)
    {
        var capabilities = await ReadCapabilitiesAsync(cancellation);
        if (capabilities.Connectors > 1)
        {
            await store.SeeConnectorsAsync(link.ChargerId, capabilities.Connectors.Value, cancellation);
        }

        return capabilities;
    }

    private async Task<Capabilities> ReadCapabilitiesAsync(CancellationToken cancellation)
    {
        var names = link.Dialect.CapabilityNames;
        List<Frame?> answers = [await AskAsync(names.All, cancellation)];
        if (answers[0] is CallError { Code: not ("NotImplemented" or "NotSupported") })
        {
            // Some chargers take only a few names at a time.
            foreach (var name in names.All)
            {
                answers.Add(await AskAsync([name], cancellation));
            }
        }

        var values = answers
            .OfType<CallResult>()
            .SelectMany(answer => link.Dialect.ReadValues(answer.Payload))
            .ToLookup(entry => entry.Name, entry => entry.Value, StringComparer.OrdinalIgnoreCase);
        var connectors = names.Connectors is null ? null : values[names.Connectors].FirstOrDefault().WholeNumber();
        return new(
            Capabilities.OnlyUnitOf(values[names.Units].FirstOrDefault().Text()),
            values[names.MaxPeriods].FirstOrDefault().WholeNumber(),
            values[names.MaxStackLevel].FirstOrDefault().WholeNumber(),
            connectors <= TransactionLog.MaxConnectors ? connectors : null
        );
    }

    private Task<Frame?> AskAsync(string[] names, CancellationToken cancellation)
    {
        var (action, payload) = link.Dialect.AskFor(names);
        return link.Socket.CallAsync(action, payload, link.CallTimeout, cancellation);
    }
}
