using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

/// <summary>Reads schedules against the rules in continuous time. It shares no logic with the planner.</summary>
internal static class Referee
{
    public static List<(DateTimeOffset Start, double Hours)> Stretches(PlanInput input, IEnumerable<Schedule> schedules)
    {
        var times = input
            .Prices.SelectMany(price => new[] { price.Start, price.End })
            .Concat(input.Sessions.SelectMany(session => new[] { session.Arrival, session.Departure }))
            .Concat(
                input.Feeders.SelectMany(feeder => feeder.Limits).SelectMany(limit => new[] { limit.Start, limit.End })
            )
            .Concat(
                input
                    .Feeders.Select(feeder => feeder.BaseLoad)
                    .Concat(schedules)
                    .SelectMany(load => load.Periods)
                    .SelectMany(period => new[] { period.Start, period.End })
            )
            .Where(time => time >= input.Start && time <= input.End)
            .Distinct()
            .Order()
            .ToList();
        return [.. times.Zip(times.Skip(1), (start, end) => (start, (end - start).TotalHours))];
    }

    /// <summary>The least and the most kilowatts for the cars below a feeder.</summary>
    public static (double Least, double Most) Box(Feeder feeder, DateTimeOffset time)
    {
        var active = feeder.Limits.Where(limit => limit.Start <= time && time < limit.End).ToList();
        var upper = active.Select(limit => limit.Bounds.Max).Append(feeder.Rating.Max).Min()?.Kilowatts
            ?? double.PositiveInfinity;
        var lower = active.Select(limit => limit.Bounds.Min).Append(feeder.Rating.Min).Max()?.Kilowatts
            ?? double.NegativeInfinity;
        var load = feeder.BaseLoad.At(time).Kilowatts;
        return (Math.Max(0, Math.Min(lower, upper) - load), Math.Max(0, upper - load));
    }

    public static int[] CarsBelow(PlanInput input, Feeder top)
    {
        var parents = input.Feeders.ToDictionary(feeder => feeder.Id, feeder => feeder.ParentId);
        bool IsBelow(string id) => id is not null && (id == top.Id || IsBelow(parents[id]));
        return [.. Enumerable.Range(0, input.Sessions.Count).Where(car => IsBelow(input.Sessions[car].FeederId))];
    }

    public static double PerKwh(PlanInput input, DateTimeOffset time) =>
        input.Prices.First(price => price.End > time).PerMwh / 1000;

    /// <summary>Fails on any broken hard rule.</summary>
    public static Score Judge(PlanInput input, IReadOnlyList<Schedule> schedules)
    {
        foreach (var (session, schedule) in input.Sessions.Zip(schedules))
        {
            Assert.True(
                schedule.Energy <= session.MaxEnergy + Kwh(0.001),
                $"{session.Id} gets {schedule.Energy}, above {session.MaxEnergy}."
            );
            Assert.All(schedule.Periods, period =>
            {
                Assert.True(
                    period.Start >= session.Arrival && period.End <= session.Departure,
                    $"{session.Id} draws outside its stay."
                );
                Assert.InRange(period.Power.Kilowatts, session.MinPower.Kilowatts, session.MaxPower.Kilowatts);
            });
        }

        var (stretches, below) = (Stretches(input, schedules), 0.0);
        foreach (var feeder in input.Feeders)
        {
            var cars = CarsBelow(input, feeder);
            foreach (var (start, hours) in stretches)
            {
                var (load, (least, most)) = (cars.Sum(car => schedules[car].At(start).Kilowatts), Box(feeder, start));
                Assert.True(
                    load <= most + 1e-9,
                    $"{feeder.Id} carries {load} kW at {start:T}, where {most} kW are free."
                );
                below += Math.Max(0, least - load) * hours;
            }
        }

        return new(
            below,
            input
                .Sessions.Zip(schedules, (session, schedule) =>
                    Math.Max(0, (session.MinEnergy - schedule.Energy).KilowattHours)
                )
                .Sum(),
            stretches.Sum(stretch =>
                PerKwh(input, stretch.Start)
                * stretch.Hours
                * schedules.Sum(schedule => schedule.At(stretch.Start).Kilowatts)
            )
        );
    }
}

/// <summary>The aims of a plan, in their order of precedence.</summary>
internal readonly record struct Score(double BelowLowerLimitKwh, double ShortKwh, double Cost);
