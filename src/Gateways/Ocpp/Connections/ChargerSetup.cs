using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>What is done on a new socket and after every boot, before any profile is sent.</summary>
internal sealed class ChargerSetup(ChargerLink link, IStationStore store, ChargerAlerts alerts)
{
    public async Task<Capabilities> RunAsync(StationView view, Preparation preparation, CancellationToken cancellation)
    {
        var capabilities = await ReadCapabilitiesAsync(cancellation);
        if (capabilities.Connectors > 1)
        {
            await store.SeeConnectorsAsync(link.ChargerId, capabilities.Connectors.Value, cancellation);
        }

        // Clearing takes our own profiles too, so it is left out wherever a car may rely on one.
        var holdsOurs = view.Station.DefaultLimit is not null || view.Sessions.Any(live => live.AcceptedRevision > 0);
        if (preparation == Preparation.Full && !holdsOurs)
        {
            await ClearProfilesAsync(cancellation);
        }

        return capabilities;
    }

    // The default goes last, since ours is the next thing to be sent.
    private async Task ClearProfilesAsync(CancellationToken cancellation)
    {
        ProfilePurpose[] purposes = [ProfilePurpose.Transaction, ProfilePurpose.StationMaximum, ProfilePurpose.Default];
        List<ClearOutcome> outcomes = [];
        foreach (var purpose in purposes.TakeWhile(_ => !outcomes.Contains(ClearOutcome.Unknown)))
        {
            outcomes.Add(await link.ClearProfilesAsync(link.Dialect.Clear(purpose), cancellation));
        }

        if (outcomes.Contains(ClearOutcome.Cleared))
        {
            alerts.Log("The charging profiles that it held are cleared.");
        }

        if (outcomes.Exists(outcome => outcome is ClearOutcome.Refused or ClearOutcome.Unknown))
        {
            var trouble = "has not cleared its charging profiles, so one from an earlier back office may outrank ours.";
            await alerts.RaiseAsync(ChargerAlerts.KeepsProfiles, trouble, cancellation);
        }
    }

    private async Task<Capabilities> ReadCapabilitiesAsync(CancellationToken cancellation)
    {
        var names = link.Dialect.CapabilityNames;
        List<Frame?> answers = [await link.AskAsync(names.All, cancellation)];
        if (answers[0] is CallError { Code: not ("NotImplemented" or "NotSupported") })
        {
            // Some chargers take only a few names at a time.
            foreach (var name in names.All)
            {
                answers.Add(await link.AskAsync([name], cancellation));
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
}
