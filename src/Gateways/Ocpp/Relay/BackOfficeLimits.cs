using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// Works out what a back office's profiles allow a car, as a charger would, and lowers our own limits to that. A
/// <c>TxProfile</c> goes before a default one, and then the highest stack level that has a limit at the time.
/// </summary>
internal sealed class BackOfficeLimits(IReadOnlyList<HeldProfile> profiles)
{
    // Longer than the longest recurrence. A schedule is cut off here, and is replaced long before.
    private static readonly TimeSpan Horizon = TimeSpan.FromDays(8);

    // How long after a remote start its car may plug in.
    private static readonly TimeSpan PlugInWithin = TimeSpan.FromMinutes(15);

    public static BackOfficeLimits Of(HeldProfiles? held, string? upstream) =>
        new(held is not null && held.Upstream == upstream ? held.Profiles : []);

    public static string DigestOf(string? tag) => OcppIds.Digest(tag?.ToUpperInvariant() ?? "");

    /// <summary>Leaves out the profiles whose time or transaction is over.</summary>
    public List<HeldProfile> StillOfUse(IReadOnlyList<TransactionRow> live, DateTimeOffset now) =>
        [
            .. profiles
                .Where(profile => !(profile.ValidTo <= now))
                .Where(profile =>
                    profile.IsDefault
                    || live.Any(transaction => AppliesTo(profile, transaction))
                    || (profile.SessionId is null && now - profile.ReceivedAt <= PlugInWithin)
                ),
        ];

    /// <summary>A setpoint's periods, each no higher than the back office allows at the time.</summary>
    public IEnumerable<PowerKwPeriod> Lower(
        IEnumerable<PowerKwPeriod> periods,
        TransactionRow transaction,
        ElectricalSupply supply,
        DateTimeOffset now
    )
    {
        var ranked = Ranked(profiles.Where(profile => AppliesTo(profile, transaction)));
        if (ranked.Count == 0)
        {
            return periods;
        }

        var limits = Limits(ranked, transaction.StartedAt, supply, now);
        return from period in periods
            from limit in limits
            where limit.Start < period.End && period.Start < limit.End
            select period with
            {
                Start = Times.Max(period.Start, limit.Start),
                End = Times.Min(period.End, limit.End),
                PowerKw = Math.Min(period.PowerKw, limit.PowerKw),
            };
    }

    /// <summary>Our default is one number for all connectors and times, so the back office's lowest counts.</summary>
    public Power LowerDefault(Power power, ElectricalSupply supply, DateTimeOffset now)
    {
        var lowestKw = profiles
            .Where(profile => profile.IsDefault)
            .SelectMany(profile => Limits([profile], now, supply, now))
            .Select(limit => limit.PowerKw)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
        return lowestKw < power.Kilowatts ? Power.FromKilowatts(lowestKw) : power;
    }

    /// <summary>The lowest limit of a car over a time, which is infinite if it has none.</summary>
    public double LowestKw(TransactionRow transaction, ElectricalSupply supply, DateTimeOffset from, DateTimeOffset to)
    {
        var ranked = Ranked(profiles.Where(profile => AppliesTo(profile, transaction)));
        return Limits(ranked, transaction.StartedAt, supply, from)
            .Where(limit => limit.Start <= to)
            .Select(limit => limit.PowerKw)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
    }

    private static bool AppliesTo(HeldProfile profile, TransactionRow transaction)
    {
        if (profile.SessionId is not null)
        {
            return profile.SessionId == transaction.SessionId;
        }

        var isHere = profile.Connector == 0 || profile.Connector == transaction.Connector;
        var delay = transaction.ReceivedAt - profile.ReceivedAt;
        var followsRemoteStart =
            delay >= TimeSpan.Zero
            && delay <= PlugInWithin
            && (transaction.DriverId is null || DigestOf(transaction.DriverId) == profile.TagDigest);
        return isHere && (profile.IsDefault || followsRemoteStart);
    }

    private static List<HeldProfile> Ranked(IEnumerable<HeldProfile> profiles) =>
        [
            .. profiles
                .OrderBy(profile => profile.IsDefault)
                .ThenByDescending(profile => profile.StackLevel)
                .ThenByDescending(profile => profile.Connector),
        ];

    /// <summary>Periods from now to the horizon, with an infinite power where no profile has a limit.</summary>
    private static List<PowerKwPeriod> Limits(
        List<HeldProfile> ranked,
        DateTimeOffset startedAt,
        ElectricalSupply supply,
        DateTimeOffset now
    )
    {
        var end = now + Horizon;
        var changes = ranked
            .SelectMany(profile => ChangesOf(profile, startedAt, now))
            .Where(time => time > now && time < end);
        List<DateTimeOffset> edges = [now, .. changes.Distinct().Order(), end];
        List<PowerKwPeriod> limits = [];
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            var kw = ranked
                .Select(profile => KwAt(profile, from, startedAt, supply))
                .FirstOrDefault(kw => kw is not null)
                ?? double.PositiveInfinity;
            if (limits is [.., var last] && last.PowerKw == kw)
            {
                limits[^1] = last with { End = to };
                continue;
            }

            limits.Add(
                new()
                {
                    Start = from,
                    End = to,
                    PowerKw = kw,
                }
            );
        }

        return limits;
    }

    private static IEnumerable<DateTimeOffset> ChangesOf(
        HeldProfile profile,
        DateTimeOffset startedAt,
        DateTimeOffset now
    )
    {
        yield return profile.ValidFrom ?? now;
        yield return profile.ValidTo ?? now;
        var offsets = profile.Steps.Select(step => TimeSpan.FromSeconds(step.OffsetSeconds));
        var start = StartAt(profile, now, startedAt);
        while (start < now + Horizon)
        {
            foreach (var offset in offsets.Append(TimeSpan.Zero).Append(profile.Duration ?? TimeSpan.Zero))
            {
                yield return start + offset;
            }

            start = profile.RepeatsEvery is { } interval ? start + interval : DateTimeOffset.MaxValue;
        }
    }

    /// <summary>The start of a schedule, or of the repetition that an instant lies in.</summary>
    private static DateTimeOffset StartAt(HeldProfile profile, DateTimeOffset time, DateTimeOffset startedAt)
    {
        var first = profile.Start ?? startedAt;
        return profile.RepeatsEvery is { } interval && time > first
            ? time.AddTicks(-((time - first).Ticks % interval.Ticks))
            : first;
    }

    private static double? KwAt(
        HeldProfile profile,
        DateTimeOffset time,
        DateTimeOffset startedAt,
        ElectricalSupply supply
    )
    {
        var elapsed = time - StartAt(profile, time, startedAt);
        if (time < profile.ValidFrom || time >= profile.ValidTo || elapsed >= profile.Duration)
        {
            return null;
        }

        if (profile.Steps.LastOrDefault(step => step.OffsetSeconds <= elapsed.TotalSeconds) is not { } current)
        {
            return null;
        }

        if (!profile.IsInAmps)
        {
            return current.Limit / 1000;
        }

        var onAllPhasesKw = current.Limit * (double)supply.WattsPerAmp / 1000;
        if (current.Phases is not (> 0 and int allowed) || supply.Phases is not { } used || allowed >= used)
        {
            return onAllPhasesKw;
        }

        // We switch no phases, so the same power is spread over all of them, but not so thinly that the car stops.
        return Math.Max(onAllPhasesKw * allowed / used, Math.Min(onAllPhasesKw, supply.MinPower.Kilowatts));
    }
}
