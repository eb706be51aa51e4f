using Aggregator.Domain;
using Aggregator.Flexibility;
using NodaTime;

namespace Aggregator.Planning.Live;

/// <summary>
/// What ended sessions say about those to come. It is immutable and costs a sort to build, so keep it between plans.
/// </summary>
public sealed class SessionHistory
{
    /// <summary>How far back sessions are of use.</summary>
    public static readonly TimeSpan LookBack = TimeSpan.FromDays(28);

    private const int MostSampleDays = 400;

    private readonly PastSession[] _byArrival;
    private readonly DateTimeZone _zone;
    private readonly Lazy<Habits> _habits;
    private readonly TypicalDays _days;

    private SessionHistory(PastSession[] byArrival, LiveSettings settings)
    {
        _zone = settings.Zone();
        _habits = new(() => new(byArrival, settings));
        _byArrival = Array.ConvertAll(byArrival, past =>
            past.WasCapped ? past with { Energy = _habits.Value.Uncapped(past) } : past
        );
        _days = new(_byArrival, _zone);
    }

    public static SessionHistory Empty { get; } = new([], new());

    /// <summary>Whether it spans too little of a day to say who will come.</summary>
    public bool IsEmpty => !_days.AreKnown;

    public static SessionHistory Of(IEnumerable<PastSession> sessions, LiveSettings settings)
    {
        var byArrival = sessions
            .Where(session => session.Departure > session.Arrival)
            .Where(session => session.Energy > Energy.Zero && session.MaxPower > Power.Zero)
            .OrderBy(session => session.Arrival.UtcTicks)
            .ThenBy(session => session.ChargerId, StringComparer.Ordinal);
        return new([.. byArrival], settings);
    }

    /// <summary>The cars expected to arrive in [start, end), together as large as a mean day.</summary>
    /// <param name="scaleAt">By feeder, a factor on their power and energy. With 0 they are left out.</param>
    public List<Session> Expected(DateTimeOffset start, DateTimeOffset end, Func<string, double>? scaleAt = null)
    {
        List<Session> expected = [];
        foreach (var (arrival, car) in Arrivals(start, end))
        {
            var scale = scaleAt?.Invoke(car.FeederId) ?? 1;
            if (scale > 0)
            {
                // Whole watts, so that equal slots divide the energy without a remainder.
                var power = new Power(1_000 * (long)(car.Kilowatts * scale * 1_000));
                var energy = Energy.FromKilowattHours(Math.Round(car.KilowattHours * scale, 3)).Within(power, car.Stay);
                expected.Add(
                    new("expected", car.FeederId, arrival, arrival + car.Stay, power, energy, energy)
                    {
                        IsExpected = true,
                    }
                );
            }
        }

        return expected;
    }

    /// <summary>The cars of the typical days that arrive in [start, end).</summary>
    public IEnumerable<TypicalArrival> Arrivals(DateTimeOffset start, DateTimeOffset end)
    {
        if (IsEmpty)
        {
            yield break;
        }

        // An arrival just before midnight is rounded into the next day.
        var firstDay = _zone.Local(start - Times.QuarterHour).Date;
        var lastDay = _zone.Local(end).Date;
        for (var day = firstDay; day <= lastDay; day = day.PlusDays(1))
        {
            var quarters = Enumerable
                .Range(0, 97)
                .Select(quarter => _zone.Utc(day.AtMidnight().PlusMinutes(15 * quarter)))
                .ToArray();
            foreach (var car in _days.On(day.DayOfWeek))
            {
                var arrival = quarters[car.Quarter];
                if (arrival >= start && arrival < end)
                {
                    yield return new(arrival, car);
                }
            }
        }
    }

    /// <summary>
    /// For each earlier day of the same kind, newest first, its arrivals moved into [start, end) as real sessions.
    /// </summary>
    public List<List<Session>> Samples(DateTimeOffset start, DateTimeOffset end)
    {
        if (IsEmpty)
        {
            return [];
        }

        var from = _zone.Local(start);
        var to = _zone.Local(end);
        var middle = _zone.Local(start + ((end - start) / 2)).Date;
        var oldest = _zone.Local(_byArrival[0].Arrival).Date;
        var newest = _zone.Local(_byArrival[^1].Arrival).Date;
        var nearest = Math.Max(1, Period.DaysBetween(newest, from.Date));
        var count = Math.Clamp(Period.DaysBetween(oldest, from.Date) - nearest + 1, 0, MostSampleDays);
        var days = Enumerable
            .Range(nearest, count)
            .Where(back => _days.Covers(Earlier(from, back), Earlier(to, back)))
            .ToList();
        var alike = days.FindAll(back => middle.PlusDays(-back).IsWeekend() == middle.IsWeekend());
        var chosen = alike.Count > 0 ? alike : days;
        return chosen.ConvertAll(back => Moved(Earlier(from, back), Earlier(to, back), start, end));

        DateTimeOffset Earlier(LocalDateTime time, int daysBack) => _zone.Utc(time.PlusDays(-daysBack));
    }

    public SessionForecast Forecast(LiveSession session, LiveSettings settings) =>
        _byArrival.Length == 0
            ? new(Distribution.WithMean(settings.DefaultStayHours), Distribution.WithMean(settings.DefaultEnergyKwh))
            : _habits.Value.Forecast(session);

    /// <summary>
    /// The arrivals of [from, to), shifted to begin at a start, as far as they then come before an end.
    /// </summary>
    private List<Session> Moved(DateTimeOffset from, DateTimeOffset to, DateTimeOffset start, DateTimeOffset end)
    {
        var shift = start - from;
        var arrivals = _byArrival
            .SkipWhile(past => past.Arrival < from)
            .TakeWhile(past => past.Arrival < to && past.Arrival + shift < end);
        List<Session> moved = [];
        foreach (var past in arrivals)
        {
            var id = $"sample-{moved.Count}";
            var arrival = past.Arrival + shift;
            moved.Add(new(id, past.FeederId, arrival, past.Departure + shift, past.MaxPower, past.Energy, past.Energy));
        }

        return moved;
    }
}
