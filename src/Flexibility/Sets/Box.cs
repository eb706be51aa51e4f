namespace Aggregator.Flexibility;

/// <summary>
/// Bounds, slot by slot, on what a group of cars draws together: a feeder's limits less its base load.
/// </summary>
public sealed class Box
{
    /// <summary>Makes a box from one bound per slot.</summary>
    /// <param name="name">What results call this box, such as the feeder's id.</param>
    /// <param name="upper">u(t): the most that the cars may draw, or null where nothing limits them.</param>
    /// <param name="lower">
    /// l(t): the least that they should draw. Where it is above the upper bound, that one wins.
    /// </param>
    /// <exception cref="ArgumentException">A bound is negative, or the two lists differ in length.</exception>
    public Box(string name, IReadOnlyList<Power?> upper, IReadOnlyList<Power>? lower = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(upper);
        if (lower is not null && lower.Count != upper.Count)
        {
            throw new ArgumentException(
                $"Box '{name}' has {upper.Count} upper bounds, but {lower.Count} lower ones.",
                nameof(lower)
            );
        }

        Name = name;
        UpperMilliwatts = new long[upper.Count];
        for (var slot = 0; slot < upper.Count; slot++)
        {
            UpperMilliwatts[slot] = upper[slot]?.Milliwatts ?? long.MaxValue;
            var least = lower?[slot].Milliwatts ?? 0;
            if (UpperMilliwatts[slot] < 0 || least < 0)
            {
                throw new ArgumentException(
                    $"Box '{name}' has a negative bound in slot {slot}; cars only draw power.",
                    least < 0 ? nameof(lower) : nameof(upper)
                );
            }

            if (least > 0)
            {
                LowerMilliwatts ??= new long[upper.Count];
                LowerMilliwatts[slot] = least;
            }
        }
    }

    /// <summary>What results call this box.</summary>
    public string Name { get; }

    internal long[] UpperMilliwatts { get; }

    /// <summary>Null where every lower bound is zero.</summary>
    internal long[]? LowerMilliwatts { get; }

    /// <summary>The most that the cars may draw in a slot, or null if nothing limits them.</summary>
    public Power? Upper(int slot) => UpperMilliwatts[slot] == long.MaxValue ? null : new Power(UpperMilliwatts[slot]);

    /// <summary>The least that the cars should draw in a slot.</summary>
    public Power Lower(int slot) => new(LowerMilliwatts?[slot] ?? 0);

    /// <summary>The box's name.</summary>
    public override string ToString() => Name;
}
