using Aggregator.Domain;

namespace Aggregator.Studies.Reports.Page;

/// <summary>Equal steps for a chart. A page holds means over these, so its size does not grow with the fleet or the horizon.</summary>
public sealed record TimeAxis(DateTimeOffset Start, DateTimeOffset End, TimeSpan Step)
{
    private static readonly int[] StepMinutes = [5, 15, 60, 180, 360, 1440];

    public int Count => (int)Math.Ceiling((End - Start) / Step);

    public static TimeAxis Over(DateTimeOffset start, DateTimeOffset end, int mostSteps)
    {
        var least = (end - start).TotalMinutes / mostSteps;
        return new(
            start,
            end,
            TimeSpan.FromMinutes(
                StepMinutes.FirstOrDefault(step => step >= least, 1440 * (int)Math.Ceiling(least / 1440))
            )
        );
    }

    public double[] Means(Schedule schedule) =>
        Means(schedule.Periods, period => (period.Start, period.End, period.Power.Kilowatts));

    /// <summary>Times without a period count as zero. A step that touches a value that is not a number is none either.</summary>
    public double[] Means<T>(
        IEnumerable<T> periods,
        Func<T, (DateTimeOffset Start, DateTimeOffset End, double Value)> read
    )
    {
        var means = new double[Count];
        var (origin, length, step) = (Start.UtcTicks, (End - Start).Ticks, Step.Ticks);
        foreach (var period in periods)
        {
            var (start, end, value) = read(period);
            var (from, to) = (Math.Max(0, start.UtcTicks - origin), Math.Min(length, end.UtcTicks - origin));
            for (var index = from / step; from < to; from = ++index * step)
            {
                var stepEnd = Math.Min(length, (index + 1) * step);
                means[index] += value * (Math.Min(to, stepEnd) - from) / (stepEnd - (index * step));
            }
        }

        return means;
    }
}
