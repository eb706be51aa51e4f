using Aggregator.Domain;
using Aggregator.Flexibility;
using NodaTime;

namespace Aggregator.Planning.Live;

/// <summary>A session that has ended, with the energy that it needed: its minimum if it named one, else what it took.</summary>
public readonly record struct PastSession(
    string ChargerId,
    string FeederId,
    DateTimeOffset Arrival,
    DateTimeOffset Departure,
    Power MaxPower,
    Energy Energy
)
{
    public string? DriverId { get; init; }

    /// <summary>Whether the car was not seen to be full when it left, so that it may have needed more.</summary>
    public bool IsLowerBound { get; init; }

    /// <summary>Whether it stopped at just the energy that its plan had assumed, so that it tells of the guess and not of the car.</summary>
    public bool WasCapped { get; init; }
}

/// <summary>What ended sessions say about those to come. It is immutable and costs a sort to build, so keep it between plans.</summary>
public sealed class SessionHistory
{
    /// <summary>How far back sessions are of use.</summary>
    public static readonly TimeSpan LookBack = TimeSpan.FromDays(28);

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

    public static SessionHistory Of(IEnumerable<PastSession> sessions, LiveSettings settings) =>
        new(
            [
                .. sessions
                    .Where(session =>
                        session.Departure > session.Arrival
                        && session.Energy > Energy.Zero
                        && session.MaxPower > Power.Zero
                    )
                    .OrderBy(session => session.Arrival.UtcTicks)
                    .ThenBy(session => session.ChargerId, StringComparer.Ordinal),
            ],
            settings
        );

    /// <summary>The cars expected to arrive in [start, end), together as large as a mean day.</summary>
    /// <param name="scaleAt">By feeder, a factor on their power and energy. With 0 they are left out.</param>
    public List<Session> Expected(DateTimeOffset start, DateTimeOffset end, Func<string, double>? scaleAt = null)
    {
        List<Session> expected = [];
        foreach (var (arrival, car) in Arrivals(start, end))
        {
            if ((scaleAt?.Invoke(car.FeederId) ?? 1) is > 0 and var scale)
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
    public IEnumerable<(DateTimeOffset Arrival, TypicalCar Car)> Arrivals(DateTimeOffset start, DateTimeOffset end)
    {
        // An arrival just before midnight is rounded into the next day.
        for (
            var day = _zone.Local(start - Times.QuarterHour).Date;
            !IsEmpty && day <= _zone.Local(end).Date;
            day = day.PlusDays(1)
        )
        {
            var quarters = Enumerable
                .Range(0, 97)
                .Select(quarter => _zone.Utc(day.AtMidnight().PlusMinutes(15 * quarter)))
                .ToArray();
            foreach (var car in _days.On(day.DayOfWeek))
            {
                if (quarters[car.Quarter] is var arrival && arrival >= start && arrival < end)
                {
                    yield return (arrival, car);
                }
            }
        }
    }

    /// <summary>For each earlier day of the same kind, newest first, its arrivals moved into [start, end) as real sessions.</summary>
    public List<List<Session>> Samples(DateTimeOffset start, DateTimeOffset end)
    {
        if (IsEmpty)
        {
            return [];
        }

        var (from, to, middle) = (_zone.Local(start), _zone.Local(end), _zone.Local(start + ((end - start) / 2)).Date);
        var (oldest, newest) = (_zone.Local(_byArrival[0].Arrival).Date, _zone.Local(_byArrival[^1].Arrival).Date);
        var nearest = Math.Max(1, Period.DaysBetween(newest, from.Date));
        var days = Enumerable
            .Range(nearest, Math.Clamp(Period.DaysBetween(oldest, from.Date) - nearest + 1, 0, 400))
            .Where(back => _days.Covers(_zone.Utc(from.PlusDays(-back)), _zone.Utc(to.PlusDays(-back))))
            .ToList();
        var alike = days.FindAll(back => middle.PlusDays(-back).IsWeekend() == middle.IsWeekend());
        return (alike.Count > 0 ? alike : days).ConvertAll(back =>
            Moved(_zone.Utc(from.PlusDays(-back)), _zone.Utc(to.PlusDays(-back)), start, end)
        );
    }

    public SessionForecast Forecast(TrackedSession session, LiveSettings settings) =>
        _byArrival.Length == 0
            ? new(Distribution.WithMean(settings.DefaultStayHours), Distribution.WithMean(settings.DefaultEnergyKwh))
            : _habits.Value.Forecast(session);

    private List<Session> Moved(DateTimeOffset from, DateTimeOffset to, DateTimeOffset start, DateTimeOffset end) =>
        [
            .. _byArrival
                .SkipWhile(past => past.Arrival < from)
                .TakeWhile(past => past.Arrival < to && past.Arrival + (start - from) < end)
                .Select(
                    (past, index) =>
                        new Session(
                            $"sample-{index}",
                            past.FeederId,
                            past.Arrival + (start - from),
                            past.Departure + (start - from),
                            past.MaxPower,
                            past.Energy,
                            past.Energy
                        )
                ),
        ];
}
