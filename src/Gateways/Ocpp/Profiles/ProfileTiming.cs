using Aggregator.Domain;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>Where a profile begins.</summary>
/// <param name="Start">By the charger's clock. Null for a relative profile, which begins with the transaction.</param>
/// <param name="Origin">The same moment by our clock, from which the steps are counted.</param>
/// <param name="IsInDoubt">The first step is in force, but the charger may come to the later ones too late.</param>
internal sealed record ProfileTiming(DateTimeOffset? Start, DateTimeOffset Origin, bool IsInDoubt)
{
    // A profile that starts now is not yet active on a charger whose clock is a little behind.
    private static readonly TimeSpan Backdating = TimeSpan.FromMinutes(1);

    // MicroOcpp takes a start up to 2010 for none at all.
    private static readonly DateTimeOffset LongAgo = new(2011, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>The start of a profile that never changes, which is in force on any clock that was ever set.</summary>
    public static DateTimeOffset ConstantStart(ClockLag lag, DateTimeOffset now) =>
        now - lag.Likely > LongAgo + Backdating ? LongAgo : DateTimeOffset.UnixEpoch;

    public static ProfileTiming Absolute(ClockLag lag, DateTimeOffset now)
    {
        var earliest = now.Floor(TimeSpan.FromSeconds(1)) - lag.AtMost - Backdating;
        var start = Times.Max(earliest, DateTimeOffset.UnixEpoch);
        return new(start, start + lag.Likely, lag.IsInDoubt);
    }

    /// <param name="startStamp">The transaction's start by the charger's clock.</param>
    /// <param name="receivedAt">When we first heard of the transaction, which cannot have begun later.</param>
    public static ProfileTiming Relative(ClockLag lag, DateTimeOffset startStamp, DateTimeOffset receivedAt)
    {
        var age = receivedAt - startStamp - lag.Likely;
        var longest = receivedAt - DateTimeOffset.UnixEpoch;
        var origin = age > TimeSpan.Zero && age < longest ? receivedAt - age : receivedAt;
        return new(null, origin, lag.IsInDoubt);
    }
}
