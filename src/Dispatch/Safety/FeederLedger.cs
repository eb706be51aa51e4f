using System.Runtime.InteropServices;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch.Safety;

/// <summary>Where and when a feeder has the least room: its headroom less what is booked. Negative room is a possible overload.</summary>
public readonly record struct Squeeze(string FeederId, DateTimeOffset At, Power Headroom, Power Room);

/// <summary>One feeder's headroom over time, and the sum of what the chargers below it may draw. It is exact at every instant.</summary>
public sealed class FeederLedger(string feederId, FeederLedger? parent)
{
    private const long Unlimited = long.MaxValue;

    // A step lasts from its start to the next one's, and the last for ever. Plans share few instants, so the lists stay short.
    private readonly List<long> starts = [0];
    private readonly List<long> booked = [0];
    private readonly List<long> headroom = [Unlimited];

    public string FeederId => feederId;

    public FeederLedger? Parent => parent;

    /// <summary>The active sessions at and below the feeder.</summary>
    public int Sessions { get; set; }

    public void SetHeadroom(Feeder feeder, DateTimeOffset now)
    {
        foreach (var period in Headroom.Of(feeder, now, DateTimeOffset.MaxValue))
        {
            var (first, end) = Cut(period.Start, period.End);
            CollectionsMarshal.AsSpan(headroom)[first..end].Fill(period.Most?.Milliwatts ?? Unlimited);
        }
    }

    /// <summary>Books more power, or less if it is negative.</summary>
    public void Book(DateTimeOffset from, DateTimeOffset until, Power power)
    {
        var (first, end) = Cut(from, until);
        foreach (ref var sum in CollectionsMarshal.AsSpan(booked)[first..end])
        {
            sum += power.Milliwatts;
        }

        JoinIfSame(end);
        JoinIfSame(first);
    }

    /// <summary>The tightest moment in [from, until), or null if nothing limits the feeder then.</summary>
    public Squeeze? Tightest(DateTimeOffset from, DateTimeOffset until)
    {
        var (tightest, least) = (-1, 0L);
        for (var step = StepAt(from.UtcTicks); step < starts.Count && starts[step] < until.UtcTicks; step++)
        {
            if (headroom[step] != Unlimited && (tightest < 0 || headroom[step] - booked[step] < least))
            {
                (tightest, least) = (step, headroom[step] - booked[step]);
            }
        }

        return tightest < 0
            ? null
            : new(feederId, Times.Max(from, Time(tightest)), new(headroom[tightest]), new(least));
    }

    public Schedule Booked(DateTimeOffset from) =>
        Schedule.Of([
            .. booked.Select((sum, step) => new PowerPeriod(Times.Max(from, Time(step)), Time(step + 1), new(sum))),
        ]);

    public void ForgetBefore(DateTimeOffset now)
    {
        var past = StepAt(now.UtcTicks);
        starts.RemoveRange(0, past);
        booked.RemoveRange(0, past);
        headroom.RemoveRange(0, past);
        starts[0] = 0;
    }

    private DateTimeOffset Time(int step) =>
        step < starts.Count ? new(starts[step], TimeSpan.Zero) : DateTimeOffset.MaxValue;

    private int StepAt(long ticks)
    {
        var found = CollectionsMarshal.AsSpan(starts).BinarySearch(ticks);
        return found >= 0 ? found : ~found - 1;
    }

    private (int First, int End) Cut(DateTimeOffset from, DateTimeOffset until) =>
        (SplitAt(from.UtcTicks), until == DateTimeOffset.MaxValue ? starts.Count : SplitAt(until.UtcTicks));

    private int SplitAt(long ticks)
    {
        var step = StepAt(ticks);
        if (starts[step] == ticks)
        {
            return step;
        }

        starts.Insert(step + 1, ticks);
        booked.Insert(step + 1, booked[step]);
        headroom.Insert(step + 1, headroom[step]);
        return step + 1;
    }

    private void JoinIfSame(int step)
    {
        if (step > 0 && step < starts.Count && booked[step] == booked[step - 1] && headroom[step] == headroom[step - 1])
        {
            starts.RemoveAt(step);
            booked.RemoveAt(step);
            headroom.RemoveAt(step);
        }
    }
}
