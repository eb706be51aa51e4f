using Aggregator.Domain;
using NodaTime;

namespace Aggregator.Planning.Live;

/// <summary>A car of a typical day. It may stand for a fraction of a real one, or for many.</summary>
/// <param name="Quarter">The quarter hour of the local day, from 0 to 96, at whose start it arrives.</param>
/// <param name="Cars">How many real cars it stands for. Power and energy are those of them all.</param>
public readonly record struct TypicalCar(
    string FeederId,
    int Quarter,
    TimeSpan Stay,
    double Cars,
    double Kilowatts,
    double KilowattHours
);

/// <summary>A typical car on a given date.</summary>
public readonly record struct TypicalArrival(DateTimeOffset Arrival, TypicalCar Car);

/// <summary>
/// The mean day of each weekday, as a bounded number of cars. Every past session is weighted by how often its hour of
/// the day was seen, and by how like the day it was. Cars of equal energy are then drawn at equal steps through all the
/// weighted energy, feeder by feeder, which keeps each feeder's energy and the spread of its stays and uses no random
/// numbers. It costs one sort, and one pass over the sessions for each weekday that is asked for.
/// </summary>
internal sealed class TypicalDays
{
    // With fewer, the short stays that need their room most come in lumps, or not at all.
    private const int CarsPerRealCar = 3;
    private const int FewestCars = 320;
    private const int MostCars = 12_000;
    private const double SameWeekdayWeight = 8;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    // A longer silence is a gap in the records, not a run of quiet days.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromDays(4);

    private readonly PastSession[] _sessions;
    private readonly DateTimeZone _zone;
    private readonly List<(DateTimeOffset Start, DateTimeOffset End)> _covered = [];
    private readonly Lazy<LocalArrival[]> _byFeeder;
    private readonly Lazy<TypicalCar[]>[] _days;

    public TypicalDays(PastSession[] byArrival, DateTimeZone zone)
    {
        _sessions = byArrival;
        _zone = zone;
        foreach (var session in byArrival)
        {
            var hour = session.Arrival.Floor(Hour);
            if (_covered is [.., var last] && hour - last.End < LongestSilence)
            {
                _covered[^1] = (last.Start, hour + Hour);
            }
            else
            {
                _covered.Add((hour, hour + Hour));
            }
        }

        AreKnown = _covered.Any(span => span.End - span.Start >= TimeSpan.FromHours(20));
        _byFeeder = new(SortByFeeder);
        _days = [.. Enumerable.Range(1, 7).Select(day => new Lazy<TypicalCar[]>(() => Draw((IsoDayOfWeek)day)))];
    }

    /// <summary>Whether the records span about a whole day.</summary>
    public bool AreKnown { get; }

    public TypicalCar[] On(IsoDayOfWeek day) => _days[(int)day - 1].Value;

    /// <summary>Whether the records span a period, give or take the quiet hours at their ends.</summary>
    public bool Covers(DateTimeOffset start, DateTimeOffset end) =>
        _covered.Any(span => span.Start - (4 * Hour) <= start && end <= span.End + (4 * Hour));

    private static double Likeness(IsoDayOfWeek one, IsoDayOfWeek other)
    {
        if (one == other)
        {
            return SameWeekdayWeight;
        }

        // A day of the other kind counts for next to nothing, unless no day of the same kind was seen.
        return IsWeekend(one) == IsWeekend(other) ? 1 : 1e-6;

        static bool IsWeekend(IsoDayOfWeek day) => day >= IsoDayOfWeek.Saturday;
    }

    private LocalArrival[] SortByFeeder()
    {
        var feeders = Enumerable
            .Range(0, _sessions.Length)
            .GroupBy(session => _sessions[session].FeederId, ArrivalOf)
            .OrderBy(feeder => feeder.Key, StringComparer.Ordinal);
        return [.. feeders.SelectMany(feeder => feeder.OrderBy(arrival => arrival.Minute))];
    }

    private LocalArrival ArrivalOf(int session)
    {
        var local = _zone.Local(_sessions[session].Arrival);
        return new(session, local.DayOfWeek, (int)(local.TickOfDay / TimeSpan.TicksPerMinute));
    }

    /// <summary>For each hour of the day, the sum of the likeness of the days on which it was seen.</summary>
    private double[] Seen(IsoDayOfWeek day)
    {
        var seen = new double[24];
        foreach (var (start, end) in _covered)
        {
            for (var time = start; time < end; time += Times.QuarterHour)
            {
                var local = _zone.Local(time);
                seen[local.Hour] += Likeness(day, local.DayOfWeek) / 4;
            }
        }

        return seen;
    }

    private TypicalCar[] Draw(IsoDayOfWeek day)
    {
        var seen = Seen(day);
        var entries = _byFeeder.Value;
        var weights = Array.ConvertAll(entries, entry => Likeness(day, entry.Day) / seen[entry.Minute / 60]);
        var energies = entries
            .Select((entry, index) => weights[index] * _sessions[entry.Session].Energy.KilowattHours)
            .ToArray();
        var step = energies.Sum() / Math.Clamp(CarsPerRealCar * weights.Sum(), FewestCars, MostCars);
        List<TypicalCar> cars = [];
        var passed = 0.5;
        for (var index = 0; index < entries.Length; index++)
        {
            passed += energies[index] / step;
            if (passed >= 1)
            {
                cars.Add(CarLike(entries[index], Math.Floor(passed) * step));
                passed %= 1;
            }
        }

        return [.. cars];
    }

    /// <summary>A past session, rounded to quarter hours and scaled to an energy.</summary>
    private TypicalCar CarLike(LocalArrival arrival, double kwh)
    {
        const int QuartersInAWeek = 7 * 96;
        var past = _sessions[arrival.Session];
        var nearestQuarter = (arrival.Minute + 7) / 15;
        var quarters = Math.Round((past.Departure - past.Arrival) / Times.QuarterHour);
        var stay = Times.QuarterHour * Math.Clamp(quarters, 1, QuartersInAWeek);
        var count = kwh / past.Energy.KilowattHours;
        return new(past.FeederId, nearestQuarter, stay, count, past.MaxPower.Kilowatts * count, kwh);
    }

    /// <param name="Session">Its index.</param>
    /// <param name="Minute">Of the local day.</param>
    private readonly record struct LocalArrival(int Session, IsoDayOfWeek Day, int Minute);
}
