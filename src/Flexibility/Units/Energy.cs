using System.Globalization;

namespace Aggregator.Flexibility;

/// <summary>An energy in whole millijoules: a milliwatt for a second. It reaches about 2,500 GWh.</summary>
/// <param name="Millijoules">The energy in millijoules.</param>
public readonly record struct Energy(long Millijoules) : IComparable<Energy>
{
    /// <summary>No energy.</summary>
    public static Energy Zero => default;

    /// <summary>The energy in kilowatt hours.</summary>
    public double KilowattHours => Millijoules / 3.6e9;

    /// <summary>The nearest energy to a number of kilowatt hours.</summary>
    /// <exception cref="OverflowException">The number is not finite, or too large.</exception>
    public static Energy FromKilowattHours(double kilowattHours) =>
        new(checked((long)Math.Round(kilowattHours * 3.6e9)));

    /// <summary>The lesser of two energies.</summary>
    public static Energy Min(Energy left, Energy right) => left <= right ? left : right;

    /// <summary>The greater of two energies.</summary>
    public static Energy Max(Energy left, Energy right) => left >= right ? left : right;

    /// <summary>The sum of two energies.</summary>
    public static Energy operator +(Energy left, Energy right) => new(checked(left.Millijoules + right.Millijoules));

    /// <summary>The difference of two energies.</summary>
    public static Energy operator -(Energy left, Energy right) => new(checked(left.Millijoules - right.Millijoules));

    /// <summary>The mean power that gives an energy in a time, rounded towards zero.</summary>
    public static Power operator /(Energy energy, TimeSpan time)
    {
        var (seconds, ticks) = Math.DivRem(time.Ticks, TimeSpan.TicksPerSecond);
        return new(
            ticks == 0
                ? energy.Millijoules / seconds
                : checked((long)((Int128)energy.Millijoules * TimeSpan.TicksPerSecond / time.Ticks))
        );
    }

    /// <summary>Whether the left energy is the lesser.</summary>
    public static bool operator <(Energy left, Energy right) => left.Millijoules < right.Millijoules;

    /// <summary>Whether the left energy is the greater.</summary>
    public static bool operator >(Energy left, Energy right) => left.Millijoules > right.Millijoules;

    /// <summary>Whether the left energy is at most the right.</summary>
    public static bool operator <=(Energy left, Energy right) => left.Millijoules <= right.Millijoules;

    /// <summary>Whether the left energy is at least the right.</summary>
    public static bool operator >=(Energy left, Energy right) => left.Millijoules >= right.Millijoules;

    /// <inheritdoc/>
    public int CompareTo(Energy other) => Millijoules.CompareTo(other.Millijoules);

    /// <summary>The energy as text, such as <c>12.5 kWh</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{KilowattHours:0.######} kWh");
}
