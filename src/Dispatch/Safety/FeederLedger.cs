using System.Runtime.InteropServices;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch.Safety;

/// <summary>Where and when the least capacity is left.</summary>
/// <param name="Residual">The headroom less what is booked. Below zero, the feeder may be overloaded.</param>
public readonly record struct BindingConstraint(string FeederId, DateTimeOffset At, Power Headroom, Power Residual);

/// <summary>
/// One feeder's headroom over time, and the sum of what the chargers below it may draw. Both are step functions over
/// one sorted list of instants, so the ledger is exact at every instant. Booking or searching a period takes time in
/// proportion to the number of steps, which stays small because plans share few instants.
/// </summary>
public sealed class FeederLedger(string feederId, FeederLedger? parent)
{
    private const long Unlimited = long.MaxValue;

    // A step lasts from its start to the next one's, and the last for ever. Times are ticks, powers mW.
    private readonly List<long> _starts = [0];
    private readonly List<long> _booked = [0];
    private readonly List<long> _headroom = [Unlimited];

    public string FeederId => feederId;

    public FeederLedger? Parent => parent;

    /// <summary>The active sessions at and below the feeder.</summary>
    public int Sessions { get; set; }

    public void SetHeadroom(Feeder feeder, DateTimeOffset now)
    {
        foreach (var period in Headroom.Of(feeder, now, DateTimeOffset.MaxValue))
        {
            var steps = Cut(period.Start, period.End);
            CollectionsMarshal.AsSpan(_headroom)[steps].Fill(period.Most?.Milliwatts ?? Unlimited);
        }
    }

    /// <summary>Books more power, or less if it is negative.</summary>
    public void Book(DateTimeOffset from, DateTimeOffset until, Power power)
    {
        var steps = Cut(from, until);
        foreach (ref var sum in CollectionsMarshal.AsSpan(_booked)[steps])
        {
            sum += power.Milliwatts;
        }

        JoinIfSame(steps.End.Value);
        JoinIfSame(steps.Start.Value);
    }

    /// <summary>The tightest moment in [from, until), or null if nothing limits the feeder then.</summary>
    public BindingConstraint? Tightest(DateTimeOffset from, DateTimeOffset until)
    {
        int? tightest = null;
        var least = 0L;
        for (var step = StepAt(from.UtcTicks); step < _starts.Count && _starts[step] < until.UtcTicks; step++)
        {
            if (_headroom[step] == Unlimited)
            {
                continue;
            }

            var residual = _headroom[step] - _booked[step];
            if (tightest is null || residual < least)
            {
                tightest = step;
                least = residual;
            }
        }

        if (tightest is not { } found)
        {
            return null;
        }

        return new(feederId, Times.Max(from, Time(found)), new(_headroom[found]), new(least));
    }

    public Schedule Booked(DateTimeOffset from) =>
        Schedule.Of([
            .. _booked.Select((sum, step) => new PowerPeriod(Times.Max(from, Time(step)), Time(step + 1), new(sum))),
        ]);

    public void ForgetBefore(DateTimeOffset now)
    {
        var past = StepAt(now.UtcTicks);
        _starts.RemoveRange(0, past);
        _booked.RemoveRange(0, past);
        _headroom.RemoveRange(0, past);
        _starts[0] = 0;
    }

    private DateTimeOffset Time(int step) =>
        step < _starts.Count ? new(_starts[step], TimeSpan.Zero) : DateTimeOffset.MaxValue;

    private int StepAt(long ticks)
    {
        var found = CollectionsMarshal.AsSpan(_starts).BinarySearch(ticks);
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>Makes steps begin at both ends of a period, and returns those within it.</summary>
    private Range Cut(DateTimeOffset from, DateTimeOffset until)
    {
        var first = SplitAt(from.UtcTicks);
        var end = until == DateTimeOffset.MaxValue ? _starts.Count : SplitAt(until.UtcTicks);
        return first..end;
    }

    private int SplitAt(long ticks)
    {
        var step = StepAt(ticks);
        if (_starts[step] == ticks)
        {
            return step;
        }

        _starts.Insert(step + 1, ticks);
        _booked.Insert(step + 1, _booked[step]);
        _headroom.Insert(step + 1, _headroom[step]);
        return step + 1;
    }

    private void JoinIfSame(int step)
    {
        if (
            step > 0
            && step < _starts.Count
            && _booked[step] == _booked[step - 1]
            && _headroom[step] == _headroom[step - 1]
        )
        {
            _starts.RemoveAt(step);
            _booked.RemoveAt(step);
            _headroom.RemoveAt(step);
        }
    }
}
