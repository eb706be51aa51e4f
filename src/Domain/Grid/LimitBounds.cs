using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>What a rating or a limit allows of all the power through a feeder. An absent bound is no bound.</summary>
public readonly record struct LimitBounds(Power? Max, Power? Min = null)
{
    /// <summary>The bounds that hold where both do: the lower maximum and the higher minimum.</summary>
    public LimitBounds Intersect(LimitBounds other) =>
        new(Max is null || other.Max < Max ? other.Max : Max, Min is null || other.Min > Min ? other.Min : Min);
}
