using System.Diagnostics;

namespace Aggregator.Aggregation.Bids;

/// <summary>
/// Makes long arithmetic give way to setpoints. A thread priority would not do: .NET ignores it on Linux, and a nice
/// value there passes to every thread that this one starts, the garbage collector's included.
/// </summary>
/// <param name="isBusy">Whether setpoints are on their way.</param>
public sealed class Pacer(Func<bool> isBusy, CancellationToken cancellation)
{
    /// <summary>In a service that is never idle, the arithmetic still gets a tenth of the time.</summary>
    public const int RestFactor = 9;

    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(20);

    private long _workingSince = Stopwatch.GetTimestamp();

    /// <summary>
    /// Call it between small steps. It waits while the service is busy, at most <see cref="RestFactor"/> times as long
    /// as they took.
    /// </summary>
    public void GiveWay()
    {
        cancellation.ThrowIfCancellationRequested();
        var worked = Stopwatch.GetElapsedTime(_workingSince);
        if (worked < Step)
        {
            return;
        }

        var restingSince = Stopwatch.GetTimestamp();
        while (isBusy() && Stopwatch.GetElapsedTime(restingSince) < worked * RestFactor)
        {
            Thread.Sleep(Step);
            cancellation.ThrowIfCancellationRequested();
        }

        _workingSince = Stopwatch.GetTimestamp();
    }
}
