using Aggregator.Domain;

namespace Aggregator.Studies.Reports.Page;

/// <summary>
/// Equal steps for a chart. A page holds means over these, so its size does not grow with the fleet or the horizon.
/// </summary>
internal sealed record TimeAxis(DateTimeOffset Start, DateTimeOffset End, TimeSpan Step)
{
    private static readonly int[] StepMinutes = [5, 15, 60, 180, 360, 1440];

    public int Count => (int)Math.Ceiling((End - Start) / Step);

    public static TimeAxis Over(DateTimeOffset start, DateTimeOffset end, int mostSteps)
    {
        var least = (end - start).TotalMinutes / mostSteps;
        var wholeDays = TimeSpan.MinutesPerDay * Math.Ceiling(least / TimeSpan.MinutesPerDay);
        var minutes = StepMinutes.FirstOrDefault(step => step >= least, (int)wholeDays);
        return new(start, end, TimeSpan.FromMinutes(minutes));
    }

    public double[] Means(Schedule schedule) =>
        Means(schedule.Periods, period => (period.Start, period.End, period.Power.Kilowatts));

    /// <summary>
    /// Times without a period count as zero. A step that touches a value that is not a number is none either.
    /// </summary>
    public double[] Means<T>(
        IEnumerable<T> periods,
        Func<T, (DateTimeOffset Start, DateTimeOffset End, double Value)> read
    )
    {
        var means = new double[Count];
        var origin = Start.UtcTicks;
        var length = (End - Start).Ticks;
        var step = Step.Ticks;
        foreach (var period in periods)
        {
            var (start, end, value) = read(period);
            var from = Math.Max(0, start.UtcTicks - origin);
            var to = Math.Min(length, end.UtcTicks - origin);
            while (from < to)
            {
                var index = from / step;
                var stepEnd = Math.Min(length, (index + 1) * step);
                means[index] += value * (Math.Min(to, stepEnd) - from) / (stepEnd - (index * step));
                from = stepEnd;
            }
        }

        return means;
    }
}
