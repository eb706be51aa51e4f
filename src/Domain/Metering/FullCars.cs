using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>
/// Tells a full car from one that is paused or asleep, all of which draw nothing. A paused car has no offer. A sleeping
/// one has not drawn since its offer began. A full one drew under this very offer, and then stopped by itself.
/// </summary>
internal static class FullCars
{
    // Less than this between two readings is the register's rounding, or the car's electronics.
    private static readonly Energy Noticeable = Energy.FromKilowattHours(0.05);

    // No car can be set to stop below half, so one that stops there waits for something else.
    private const double LowestTargetPercent = 50;
    private const double FullPercent = 100;

    /// <summary>Takes in the rise of the energy between two believed readings.</summary>
    public static MeterState WithEnergy(MeterState state, Reading<Energy> from, Reading<Energy> to, Schedule followed)
    {
        var rise = to.Value - from.Value;
        if (rise <= Noticeable)
        {
            return state;
        }

        // What earlier offers cannot account for was drawn under the latest.
        var latest = Times.Max(from.At, OfferStart(followed, to.At));
        var drewAt = rise - followed.EnergyBetween(from.At, latest) > Noticeable ? latest : from.At;
        var hasResumed = state is { IsFull: true, Draw: { } stopped } && from.At >= stopped.At;
        state = state with { DrewAt = Times.Max(drewAt, state.DrewAt ?? drewAt) };
        return hasResumed ? state with { IsFull = false, FullSince = null } : state;
    }

    /// <param name="offered">The least that the car was offered for long enough to wake.</param>
    public static MeterState WithDraw(MeterState state, Reading<Power> draw, Power offered, LiveSession session)
    {
        if (!Meters.IsIdle(draw.Value))
        {
            return state with { DrewAt = draw.At, IsFull = false, FullSince = null };
        }

        var percent = session.StateOfCharge?.Value;

        // Under an offer of less than six amperes, drawing next to nothing may be no more than obeying.
        var couldDraw = !Meters.IsIdle(offered) && offered >= Power.Min(Meters.SixAmperes, session.MaxPower);
        var hasStopped = couldDraw && HasDrawnUnder(offered, draw.At, state.DrewAt, session.Followed);
        var isBelowAnyTarget = percent < LowestTargetPercent;
        var showsFull = percent >= FullPercent || (hasStopped && !isBelowAnyTarget);
        return showsFull && !state.IsFull ? state with { IsFull = true, FullSince = draw.At } : state;
    }

    private static bool HasDrawnUnder(Power offered, DateTimeOffset now, DateTimeOffset? drewAt, Schedule followed)
    {
        if (drewAt is not { } at || at < OfferStart(followed, now))
        {
            return false;
        }

        // A car also stops when its offer is lowered to less than it can charge at.
        return offered >= Power.Min(followed.At(at), Meters.SixAmperesOnThreePhases);
    }

    /// <summary>When the latest uninterrupted offer before a time began.</summary>
    private static DateTimeOffset OfferStart(Schedule followed, DateTimeOffset time)
    {
        var periods = followed.Between(DateTimeOffset.MinValue, time).Periods;
        var first = periods.Length - 1;
        while (first > 0 && periods[first - 1].End == periods[first].Start)
        {
            first--;
        }

        return first < 0 ? time : periods[first].Start;
    }
}
