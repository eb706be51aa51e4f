using System.Globalization;

namespace Aggregator.Flexibility;

/// <summary>A power in whole milliwatts, so that sums are exact. Consumption is positive.</summary>
/// <param name="Milliwatts">The power in milliwatts.</param>
public readonly record struct Power(long Milliwatts) : IComparable<Power>
{
    /// <summary>No power.</summary>
    public static Power Zero => default;

    /// <summary>The power in kilowatts.</summary>
    public double Kilowatts => Milliwatts / 1e6;

    /// <summary>The nearest power to a number of kilowatts.</summary>
    /// <exception cref="OverflowException">The number is not finite, or too large.</exception>
    public static Power FromKilowatts(double kilowatts) => new(checked((long)Math.Round(kilowatts * 1e6)));

    /// <summary>The lesser of two powers.</summary>
    public static Power Min(Power left, Power right) => left <= right ? left : right;

    /// <summary>The greater of two powers.</summary>
    public static Power Max(Power left, Power right) => left >= right ? left : right;

    /// <summary>The sum of two powers.</summary>
    public static Power operator +(Power left, Power right) => new(checked(left.Milliwatts + right.Milliwatts));

    /// <summary>The difference of two powers.</summary>
    public static Power operator -(Power left, Power right) => new(checked(left.Milliwatts - right.Milliwatts));

    /// <summary>
    /// The energy of a power held for a time. It is exact for whole seconds, and else rounded towards zero.
    /// </summary>
    public static Energy operator *(Power power, TimeSpan time)
    {
        var (seconds, ticks) = Math.DivRem(time.Ticks, TimeSpan.TicksPerSecond);
        var fraction = ticks == 0 ? 0 : (long)((Int128)power.Milliwatts * ticks / TimeSpan.TicksPerSecond);
        return new(checked((power.Milliwatts * seconds) + fraction));
    }

    /// <summary>Whether the left power is the lesser.</summary>
    public static bool operator <(Power left, Power right) => left.Milliwatts < right.Milliwatts;

    /// <summary>Whether the left power is the greater.</summary>
    public static bool operator >(Power left, Power right) => left.Milliwatts > right.Milliwatts;

    /// <summary>Whether the left power is at most the right.</summary>
    public static bool operator <=(Power left, Power right) => left.Milliwatts <= right.Milliwatts;

    /// <summary>Whether the left power is at least the right.</summary>
    public static bool operator >=(Power left, Power right) => left.Milliwatts >= right.Milliwatts;

    /// <inheritdoc/>
    public int CompareTo(Power other) => Milliwatts.CompareTo(other.Milliwatts);

    /// <summary>The power as text, such as <c>7.4 kW</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Kilowatts:0.######} kW");
}
