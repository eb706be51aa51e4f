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

/// <summary>
/// The mean day of each weekday, as a bounded number of cars. Every past session is weighted by how often its hour of the day
/// was seen, and by how like the day it was. Cars of equal energy are then drawn at equal steps through all the weighted energy,
/// feeder by feeder, which keeps each feeder's energy and the spread of its stays and uses no random numbers.
/// </summary>
public sealed class TypicalDays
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
    private readonly Lazy<(int Session, IsoDayOfWeek Day, int Minute)[]> _byFeeder;
    private readonly Lazy<TypicalCar[]>[] _days;

    public TypicalDays(PastSession[] byArrival, DateTimeZone zone)
    {
        (_sessions, _zone) = (byArrival, zone);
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

    private static double Likeness(IsoDayOfWeek one, IsoDayOfWeek other) =>
        one == other ? SameWeekdayWeight
        : one >= IsoDayOfWeek.Saturday == other >= IsoDayOfWeek.Saturday ? 1
        : 1e-6; // Next to nothing, unless no day of the same kind was seen.

    private (int Session, IsoDayOfWeek Day, int Minute)[] SortByFeeder() =>
        [
            .. _sessions
                .Select((session, index) => (session.FeederId, Index: index, Local: _zone.Local(session.Arrival)))
                .GroupBy(
                    entry => entry.FeederId,
                    entry =>
                        (
                            entry.Index,
                            entry.Local.DayOfWeek,
                            Minute: (int)(entry.Local.TickOfDay / TimeSpan.TicksPerMinute)
                        )
                )
                .OrderBy(feeder => feeder.Key, StringComparer.Ordinal)
                .SelectMany(feeder => feeder.OrderBy(entry => entry.Minute)),
        ];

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
        var (seen, entries) = (Seen(day), _byFeeder.Value);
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
                var (past, energy) = (_sessions[entries[index].Session], Math.Floor(passed) * step);
                var stay =
                    Times.QuarterHour
                    * Math.Clamp(Math.Round((past.Departure - past.Arrival) / Times.QuarterHour), 1, 7 * 96);
                var count = energy / past.Energy.KilowattHours;
                cars.Add(
                    new(
                        past.FeederId,
                        (entries[index].Minute + 7) / 15,
                        stay,
                        count,
                        past.MaxPower.Kilowatts * count,
                        energy
                    )
                );
                passed %= 1;
            }
        }

        return [.. cars];
    }
}
