using System.Text.Json;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>
/// Measures the clock by which a charger runs its profiles, from the stamps of the calls on one socket. An old stamp
/// may come from a slow clock or from a queue, so it only casts doubt until the same lag has lasted. One task observes,
/// and any may read.
/// </summary>
internal sealed class ClockWatch
{
    private static readonly TimeSpan SameLag = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LastingLag = TimeSpan.FromSeconds(20);

    // Every profile starts early enough for this much.
    private static readonly TimeSpan HarmlessLag = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan BeyondAnyZone = TimeSpan.FromDays(1);

    private volatile Estimate _estimate = new(default, IsSettled: false);
    private (TimeSpan Lag, DateTimeOffset Since)? _streak;

    public ClockLag Lag => _estimate.Lag;

    /// <summary>Until this socket has settled the matter, the stamp of a transaction's start casts doubt too.</summary>
    public ClockLag LagFor(TransactionRow transaction)
    {
        var (lag, isSettled) = _estimate;
        return !isSettled && transaction.ReceivedAt - transaction.StartStamp is { } age ? Doubt(lag, age) : lag;
    }

    /// <summary>A charger is told the time when it boots, but may not take it.</summary>
    public void Restart()
    {
        _streak = null;
        _estimate = new(Doubt(default, Lag.AtMost), IsSettled: false);
    }

    public void Observe(JsonElement payload, DateTimeOffset now)
    {
        var newest = payload
            .Field("meterValue")
            .OneOrMany()
            .Append(payload)
            .Select(stamped => stamped.Field("timestamp"))
            .MaxBy(stamp => stamp.Time());
        if (newest.Time() is not { } time || time < DateTimeOffset.UnixEpoch || time > now.AddYears(10))
        {
            return;
        }

        // Local time tells nothing of the clock behind it, which may well be right.
        var age = WholeSeconds(now - time);
        if (!HasOffset(newest.Text()) && age.Duration() > HarmlessLag && age.Duration() < BeyondAnyZone)
        {
            _estimate = new(Doubt(default, 2 * BeyondAnyZone), IsSettled: false);
            return;
        }

        _estimate = Weigh(age.Duration() <= SameLag ? TimeSpan.Zero : age, now);
    }

    private static bool HasOffset(string? stamp) => stamp is { Length: > 10 } && stamp.AsSpan(10).ContainsAny("Zz+-");

    private static TimeSpan WholeSeconds(TimeSpan span) => TimeSpan.FromSeconds((long)span.TotalSeconds);

    // Some firmware stamps its first calls with 1970 although its clock is set, so such an age has to last.
    private static ClockLag Doubt(ClockLag lag, TimeSpan age) =>
        age > lag.AtMost + HarmlessLag && age <= TransactionLog.LongestOffline
            ? lag with
            {
                AtMost = WholeSeconds(age),
            }
            : lag;

    private static ClockLag Certain(TimeSpan lag) => new(lag, lag > TimeSpan.Zero ? lag : TimeSpan.Zero);

    private Estimate Weigh(TimeSpan age, DateTimeOffset now)
    {
        if (_streak is not { } streak || (age - streak.Lag).Duration() > SameLag)
        {
            streak = (age, now);
            _streak = streak;
        }

        if (now - streak.Since >= LastingLag)
        {
            var isAsBefore = (streak.Lag - Lag.Likely).Duration() <= SameLag;
            return new(Certain(isAsBefore ? Lag.Likely : streak.Lag), IsSettled: true);
        }

        // No queue makes a stamp younger, so a smaller lag is true at once. So is a stamp that agrees with our clock.
        var isProof = age < Lag.Likely - SameLag || age == TimeSpan.Zero;
        return _estimate with { Lag = isProof ? Lag with { Likely = age } : Doubt(Lag, age) };
    }

    private sealed record Estimate(ClockLag Lag, bool IsSettled);
}
