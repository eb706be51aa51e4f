using Aggregator.Planning;
using Aggregator.Planning.Live;

namespace Aggregator.Scenarios.Replay;

internal static class ReplayHistory
{
    // A car that needed this share of what its stay could give may have been drawing still when it left.
    private const double AboutTheWholeStay = 0.97;

    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    /// <summary>
    /// The past sessions that the service could know at the start. Older records are moved up by whole weeks, since the service
    /// forgets after four.
    /// </summary>
    /// <param name="note">Told of sessions that are left out.</param>
    public static List<PastSession> Before(
        PlanInput scenario, IReadOnlyList<Session> past, Action<string> note, Stated stated = Stated.All)
    {
        var ended = past.Where(session => session.Departure <= scenario.Start).ToList();
        if (ended.Count < past.Count)
        {
            note($"{past.Count - ended.Count} sessions of the history end after the scenario starts. They are left out, as that would be looking ahead.");
        }

        if (ended.Count == 0)
        {
            return [];
        }

        // Under one fuse, it does not matter what the history calls its feeders.
        var only = scenario.Feeders is [var single] ? single.Id : null;
        var feeders = scenario.Feeders.Select(feeder => feeder.Id).ToHashSet();
        if (ended.Count(session => !feeders.Contains(only ?? session.FeederId)) is > 0 and var strays)
        {
            note($"{strays} sessions of the history are on feeders that the scenario does not have. They are left out.");
        }

        var shift = WholeWeeks(ended.Max(session => session.Departure), scenario.Start);
        return ended.ConvertAll(session => new PastSession(
            session.ChargerId ?? OwnCharger(session),
            only ?? session.FeederId,
            session.Arrival + shift,
            session.Departure + shift,
            session.MaxPower,
            session.MinEnergy)
        {
            DriverId = session.DriverId,
            IsLowerBound = !stated.HasEnergy() && DrewUntilItLeft(session),
        });
    }

    /// <summary>The past prices of the last week before a start. Older ones are moved up by whole weeks too.</summary>
    public static List<PricePeriod> PricesBefore(DateTimeOffset start, IReadOnlyList<PricePeriod> past)
    {
        var earlier = past.Where(price => price.Start < start)
            .Select(price => price with { End = Times.Min(price.End, start) })
            .ToList();
        if (earlier.Count == 0)
        {
            return [];
        }

        var shift = WholeWeeks(earlier[^1].End, start);
        var oldest = start - PriceForecast.LookBack;
        return
        [
            .. earlier.Where(price => price.End + shift > oldest)
                .Select(price => price with { Start = Times.Max(price.Start + shift, oldest), End = price.End + shift }),
        ];
    }

    private static TimeSpan WholeWeeks(DateTimeOffset from, DateTimeOffset to) => Week * Math.Floor((to - from) / Week);

    // Two exports may both number their sessions from 1, which does not make their chargers the same.
    private static string OwnCharger(Session session) => $"past {session.Id}";

    private static bool DrewUntilItLeft(Session session)
    {
        var mostKwh = session.MaxPower.Kilowatts * (session.Departure - session.Arrival).TotalHours;
        return session.MinEnergy.KilowattHours >= AboutTheWholeStay * mostKwh;
    }
}
