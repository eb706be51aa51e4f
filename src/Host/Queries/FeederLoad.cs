using Aggregator.Flexibility;
using Aggregator.Planning;

namespace Aggregator.Host.Queries;

/// <summary>Lays the cars' load over a feeder's headroom.</summary>
internal static class FeederLoad
{
    /// <summary>Periods that cover [start, end), in each of which both stay the same.</summary>
    public static IEnumerable<(HeadroomPeriod Room, Power Cars)> Of(Feeder feeder, Schedule cars, DateTimeOffset start, DateTimeOffset end)
    {
        var draws = cars.Periods;
        var next = 0;
        foreach (var room in Headroom.Of(feeder, start, end))
        {
            for (var from = room.Start; from < room.End;)
            {
                while (next < draws.Length && draws[next].End <= from)
                {
                    next++;
                }

                var (power, until) = next == draws.Length ? (Power.Zero, room.End)
                    : draws[next].Start <= from ? (draws[next].Power, Times.Min(draws[next].End, room.End))
                    : (Power.Zero, Times.Min(draws[next].Start, room.End));
                yield return (room with { Start = from, End = until }, power);
                from = until;
            }
        }
    }

    /// <summary>The share of the headroom that the cars use over the periods that have a limit, or null if none has.</summary>
    public static double? Use(IEnumerable<(HeadroomPeriod Room, Power Cars)> periods)
    {
        var (used, offered, isLimited) = (0.0, 0.0, false);
        foreach (var (room, cars) in periods)
        {
            if (room.Most is { } most)
            {
                var hours = (room.End - room.Start).TotalHours;
                (used, offered, isLimited) = (used + (cars.Kilowatts * hours), offered + (most.Kilowatts * hours), true);
            }
        }

        return !isLimited ? null : offered > 0 ? Math.Round(used / offered, 4) : 1;
    }
}
