using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>Power over time: periods in order, equal neighbours merged, and zero outside them.</summary>
public sealed class Schedule : IEquatable<Schedule>
{
    private Schedule(PowerPeriod[] periods) => Periods = ImmutableCollectionsMarshal.AsImmutableArray(periods);

    public static Schedule Empty { get; } = new([]);

    public ImmutableArray<PowerPeriod> Periods { get; }

    public Energy Energy => EnergyBetween(DateTimeOffset.MinValue, DateTimeOffset.MaxValue);

    /// <summary>Takes periods that are in order and do not overlap.</summary>
    public static Schedule Of(params ReadOnlySpan<PowerPeriod> periods)
    {
        var kept = new PowerPeriod[periods.Length];
        var count = 0;
        foreach (var period in periods)
        {
            if (period.Power == Power.Zero || period.End <= period.Start)
            {
                continue;
            }

            if (count > 0 && period.Start < kept[count - 1].End)
            {
                throw new ArgumentException("The periods overlap or are out of order.", nameof(periods));
            }

            if (count > 0 && period.Start == kept[count - 1].End && period.Power == kept[count - 1].Power)
            {
                kept[count - 1] = kept[count - 1] with { End = period.End };
            }
            else
            {
                kept[count++] = period;
            }
        }

        return count == 0 ? Empty : new(count == kept.Length ? kept : kept[..count]);
    }

    public Power At(DateTimeOffset time) =>
        After(time) is [var next, ..] && next.Start <= time ? next.Power : Power.Zero;

    /// <summary>The periods that end after a time, uncut.</summary>
    public ReadOnlySpan<PowerPeriod> After(DateTimeOffset time)
    {
        var low = 0;
        var high = Periods.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (Periods[middle].End <= time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return Periods.AsSpan()[low..];
    }

    /// <summary>The power at a time, and until when it stays so. For a sweep forwards through time.</summary>
    /// <param name="next">The first period that may not have ended. It is moved on past those that have.</param>
    public PowerPeriod StepAt(DateTimeOffset time, ref int next)
    {
        while (next < Periods.Length && Periods[next].End <= time)
        {
            next++;
        }

        if (next == Periods.Length)
        {
            return new(time, DateTimeOffset.MaxValue, Power.Zero);
        }

        var period = Periods[next];
        return period.Start <= time ? new(time, period.End, period.Power) : new(time, period.Start, Power.Zero);
    }

    public Energy EnergyBetween(DateTimeOffset start, DateTimeOffset end)
    {
        var energy = Energy.Zero;
        foreach (var period in Periods)
        {
            if (period.End > start && period.Start < end && start < end)
            {
                energy += Clip(period, start, end).Energy;
            }
        }

        return energy;
    }

    public Schedule Between(DateTimeOffset start, DateTimeOffset end)
    {
        if (Periods.IsEmpty || (Periods[0].Start >= start && Periods[^1].End <= end))
        {
            return this;
        }

        var later = After(start);
        var count = 0;
        while (count < later.Length && later[count].Start < end && start < end)
        {
            count++;
        }

        if (count == 0)
        {
            return Empty;
        }

        var kept = later[..count].ToArray();
        kept[0] = Clip(kept[0], start, end);
        kept[^1] = Clip(kept[^1], start, end);
        return new(kept);
    }

    /// <summary>Whether it draws only in [start, end), and then from a least to a most power.</summary>
    public bool IsWithin(DateTimeOffset start, DateTimeOffset end, Power least, Power most) =>
        Periods.All(period =>
            period.Start >= start && period.End <= end && period.Power >= least && period.Power <= most
        );

    /// <summary>This schedule up to a time, and another from then on.</summary>
    public Schedule Then(Schedule next, DateTimeOffset time) =>
        Of([.. Between(DateTimeOffset.MinValue, time).Periods, .. next.Between(time, DateTimeOffset.MaxValue).Periods]);

    /// <summary>
    /// Whether, from a time on, this is the same as some periods in order. Their equal neighbours need not be merged.
    /// </summary>
    public bool IsFrom(DateTimeOffset time, ReadOnlySpan<PowerPeriod> others)
    {
        var next = 0;
        foreach (var period in Periods)
        {
            var from = Times.Max(period.Start, time);
            while (from < period.End)
            {
                if (next == others.Length)
                {
                    return false;
                }

                var other = others[next++];
                if (other.Start != from || other.End > period.End || other.Power != period.Power)
                {
                    return false;
                }

                from = other.End;
            }
        }

        return next == others.Length;
    }

    public bool Equals(Schedule? other) =>
        ReferenceEquals(this, other) || (other is not null && Periods.AsSpan().SequenceEqual(other.Periods.AsSpan()));

    public override bool Equals(object? obj) => Equals(obj as Schedule);

    public override int GetHashCode() => Periods.Aggregate(0, HashCode.Combine);

    private static PowerPeriod Clip(PowerPeriod period, DateTimeOffset start, DateTimeOffset end) =>
        new(period.Start > start ? period.Start : start, period.End < end ? period.End : end, period.Power);
}
