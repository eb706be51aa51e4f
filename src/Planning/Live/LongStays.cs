using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// Cuts stays that reach beyond the horizon. Within it a car must get only what the rest of its stay cannot give. But
/// where such cars together need more than their feeder could give them at the last moment, each keeps up with an even
/// pace.
/// </summary>
internal sealed class LongStays
{
    // The rest of the headroom is left for the cars that come and go meanwhile.
    private const double ShareOfHeadroom = 0.5;

    // What is due at the horizon is only a waypoint, and not worth a new schedule for less than this.
    private static readonly Energy Deadband = Energy.FromKilowattHours(0.1);

    private readonly DateTimeOffset _end;
    private readonly Lazy<HashSet<string>> _crowded;

    public LongStays(LiveInput input, IEnumerable<Session> sessions, DateTimeOffset end)
    {
        _end = end;
        _crowded = new(() => Crowded(input, sessions.Where(session => session.Departure > end), end));
    }

    /// <param name="rest">What is left of a stay that ends after the horizon.</param>
    /// <param name="arrival">When the whole stay began.</param>
    public Session Cut(Session rest, DateTimeOffset arrival)
    {
        var hoursBeyond = (rest.Departure - Times.Max(_end, rest.Arrival)).TotalHours;
        var dueKwh = rest.MinEnergy.KilowattHours - (rest.MaxPower.Kilowatts * hoursBeyond);
        if (_crowded.Value.Contains(rest.FeederId))
        {
            var shareBeyond = (rest.Departure - _end) / (rest.Departure - arrival);
            var laterKwh = (rest.Received + rest.MinEnergy).KilowattHours * shareBeyond;
            dueKwh = Math.Max(dueKwh, rest.MinEnergy.KilowattHours - laterKwh);
        }

        var due = Energy.FromKilowattHours(Math.Max(0, dueKwh));
        var planned = rest.Previous?.EnergyBetween(rest.Arrival, _end) ?? Energy.Zero;
        var isAsPlanned = Math.Abs((due - planned).Millijoules) <= Deadband.Millijoules;
        var least = Energy.Min(rest.MinEnergy, isAsPlanned ? planned : due);
        return rest with
        {
            Arrival = Times.Min(rest.Arrival, _end),
            Departure = _end,
            MinEnergy = least,
            FullShare = rest.Received + least,
        };
    }

    /// <summary>The feeders at or below one that could not serve its long stays within one horizon.</summary>
    private static HashSet<string> Crowded(LiveInput input, IEnumerable<Session> longStays, DateTimeOffset end)
    {
        var tree = new FeederTree(input.Feeders);
        var needs = new double[tree.Count];
        foreach (var session in longStays)
        {
            needs[tree.IndexOf(session.FeederId)] += (session.Received + session.MinEnergy).KilowattHours;
        }

        tree.SumUpwards(needs);
        HashSet<string> crowded = [];
        foreach (var (feeder, need) in tree.Feeders.Zip(needs).Where(entry => entry.Second > 0))
        {
            var capacityKwh =
                ShareOfHeadroom * Headroom.MeanKilowatts(feeder, input.Now, end) * input.Settings.HorizonHours;
            if (need > capacityKwh || (feeder.ParentId is { } parent && crowded.Contains(parent)))
            {
                crowded.Add(feeder.Id);
            }
        }

        return crowded;
    }
}
