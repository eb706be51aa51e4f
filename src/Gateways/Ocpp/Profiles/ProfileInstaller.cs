using Aggregator.Gateways.Ocpp.Connections;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>What became of the profile that a charger held under the id of a new one.</summary>
internal enum Predecessor
{
    /// <summary>Nothing was done to it but to send the new one.</summary>
    Untouched,

    /// <summary>It was to be cleared, but the charger declined or has taken it back.</summary>
    Kept,

    /// <summary>It is cleared, or may be.</summary>
    Lost,
}

/// <summary>Puts our profiles on a charger and takes them off, also where it will not overwrite one.</summary>
internal sealed class ProfileInstaller(ChargerLink link, IStationStore store)
{
    private readonly Dictionary<int, ChargingProfile> _accepted = [];

    /// <param name="mayClear">Whether the charger may be without a profile of this id for a moment.</param>
    public async Task<(CallOutcome Outcome, Predecessor Predecessor)> InstallAsync(
        ChargingProfile profile,
        bool mayClear,
        CancellationToken cancellation
    )
    {
        var outcome = await SetAsync(profile, cancellation);
        if (outcome != CallOutcome.Refused || !mayClear)
        {
            return (outcome, Predecessor.Untouched);
        }

        if (await ClearAsync(profile.Id, cancellation) is ClearOutcome.NoneFound or ClearOutcome.Refused)
        {
            return (outcome, Predecessor.Kept);
        }

        outcome = await SetAsync(profile, cancellation);
        var isRestored = outcome == CallOutcome.Refused && await RestoreAsync(profile, cancellation);
        return (outcome, isRestored ? Predecessor.Kept : Predecessor.Lost);
    }

    /// <summary>Says whether the charger is now sure to hold none of ours.</summary>
    public async Task<bool> RemoveAllAsync(int connectors, CancellationToken cancellation)
    {
        int[] ids =
        [
            ChargingProfile.IdOf(ProfilePurpose.Default),
            ChargingProfile.IdOf(ProfilePurpose.StationMaximum),
            .. Enumerable
                .Range(1, connectors)
                .Select(number => ChargingProfile.IdOf(ProfilePurpose.Transaction, number)),
        ];
        _accepted.Clear();
        var areGone = true;
        foreach (var id in ids)
        {
            areGone &= await ClearAsync(id, cancellation) is ClearOutcome.Cleared or ClearOutcome.NoneFound;
        }

        return areGone;
    }

    private async Task<CallOutcome> SetAsync(ChargingProfile profile, CancellationToken cancellation)
    {
        var outcome = await link.SetProfileAsync(profile, cancellation);
        if (outcome == CallOutcome.Accepted)
        {
            _accepted[profile.Id] = profile;
        }

        return outcome;
    }

    private async Task<ClearOutcome> ClearAsync(int profileId, CancellationToken cancellation)
    {
        if (profileId == ChargingProfile.IdOf(ProfilePurpose.Default))
        {
            // Stored first, so that a car that plugs in meanwhile counts at the full rating.
            await store.SetDefaultLimitAsync(link.ChargerId, null, cancellation);
        }

        return await link.ClearProfilesAsync(link.Dialect.Clear(profileId), cancellation);
    }

    // The id was not the trouble, so the charger gets back what it had.
    private async Task<bool> RestoreAsync(ChargingProfile refused, CancellationToken cancellation) =>
        _accepted.TryGetValue(refused.Id, out var earlier)
        && earlier.TransactionId == refused.TransactionId
        && await link.SetProfileAsync(earlier, cancellation) == CallOutcome.Accepted;
}
