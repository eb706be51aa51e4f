using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>Adds up schedules exactly, as the steps in power at each instant.</summary>
public sealed class LoadSum
{
    private readonly List<long> ticks = [];
    private readonly List<long> steps = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Schedule schedule)
    {
        foreach (var period in schedule.Periods)
        {
            ticks.Add(period.Start.UtcTicks);
            steps.Add(period.Power.Milliwatts);
            ticks.Add(period.End.UtcTicks);
            steps.Add(-period.Power.Milliwatts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Schedule Total()
    {
        CollectionsMarshal.AsSpan(ticks).Sort(CollectionsMarshal.AsSpan(steps));
        List<PowerPeriod> periods = [];
        var milliwatts = 0L;
        for (var index = 0; index + 1 < ticks.Count; index++)
        {
            milliwatts += steps[index];
            if (ticks[index] < ticks[index + 1])
            {
                periods.Add(
                    new(new(ticks[index], TimeSpan.Zero), new(ticks[index + 1], TimeSpan.Zero), new Power(milliwatts))
                );
            }
        }

        return Schedule.Of(CollectionsMarshal.AsSpan(periods));
    }
}
