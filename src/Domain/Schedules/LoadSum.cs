using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>Adds up schedules exactly, as the steps in power at each instant.</summary>
public sealed class LoadSum
{
    private readonly List<long> _ticks = [];
    private readonly List<long> _steps = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Schedule schedule)
    {
        foreach (var period in schedule.Periods)
        {
            _ticks.Add(period.Start.UtcTicks);
            _steps.Add(period.Power.Milliwatts);
            _ticks.Add(period.End.UtcTicks);
            _steps.Add(-period.Power.Milliwatts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Schedule Total()
    {
        CollectionsMarshal.AsSpan(_ticks).Sort(CollectionsMarshal.AsSpan(_steps));
        List<PowerPeriod> periods = [];
        var milliwatts = 0L;
        for (var index = 0; index + 1 < _ticks.Count; index++)
        {
            milliwatts += _steps[index];
            if (_ticks[index] < _ticks[index + 1])
            {
                var start = new DateTimeOffset(_ticks[index], TimeSpan.Zero);
                var end = new DateTimeOffset(_ticks[index + 1], TimeSpan.Zero);
                periods.Add(new(start, end, new Power(milliwatts)));
            }
        }

        return Schedule.Of(CollectionsMarshal.AsSpan(periods));
    }
}
