namespace Aggregator.Flexibility;

/// <summary>The slots of time that a set of profiles spans. They may differ in length.</summary>
public sealed class Horizon
{
    /// <summary>Makes a horizon of the given slots, in order of time.</summary>
    /// <param name="slotLengths">At least one length, each a positive whole number of seconds.</param>
    /// <exception cref="ArgumentException">
    /// There is no slot, or a length is not a positive whole number of seconds.
    /// </exception>
    public Horizon(IEnumerable<TimeSpan> slotLengths)
    {
        ArgumentNullException.ThrowIfNull(slotLengths);
        List<long> seconds = [];
        foreach (var length in slotLengths)
        {
            if (length <= TimeSpan.Zero || length.Ticks % TimeSpan.TicksPerSecond != 0)
            {
                throw new ArgumentException(
                    $"Slot {seconds.Count} lasts {length}, which is not a positive whole number of seconds.",
                    nameof(slotLengths)
                );
            }

            seconds.Add(length.Ticks / TimeSpan.TicksPerSecond);
        }

        Seconds = [.. seconds];
        if (Seconds.Length == 0)
        {
            throw new ArgumentException("A horizon needs at least one slot.", nameof(slotLengths));
        }

        StartSeconds = new long[Count + 1];
        var commonSeconds = 900L;
        for (var slot = 0; slot < Count; slot++)
        {
            StartSeconds[slot + 1] = checked(StartSeconds[slot] + Seconds[slot]);
            commonSeconds = GreatestCommonDivisor(commonSeconds, Seconds[slot]);
        }

        Grain = commonSeconds * 1000;
    }

    /// <summary>The number of slots, T.</summary>
    public int Count => Seconds.Length;

    internal long[] Seconds { get; }

    /// <summary>Seconds from the start of the horizon to that of each slot, and to the end of the last.</summary>
    internal long[] StartSeconds { get; }

    /// <summary>
    /// The step in which energy is divided, in millijoules: at most 0.25 Wh, and a whole watt in equal slots.
    /// </summary>
    internal long Grain { get; }

    /// <summary>The length of a slot.</summary>
    public TimeSpan this[int slot] => TimeSpan.FromSeconds(Seconds[slot]);

    /// <summary>Makes a horizon of equal slots.</summary>
    /// <exception cref="ArgumentException">
    /// There is no slot, or the length is not a positive whole number of seconds.
    /// </exception>
    public static Horizon Uniform(int count, TimeSpan slotLength) => new(Enumerable.Repeat(slotLength, count));

    internal bool HasSameSlots(Horizon other) =>
        ReferenceEquals(this, other) || Seconds.AsSpan().SequenceEqual(other.Seconds);

    internal void RequireOnePerSlot(int values, string parameter)
    {
        if (values != Count)
        {
            throw new ArgumentException($"The horizon has {Count} slots, but {values} values were given.", parameter);
        }
    }

    private static long GreatestCommonDivisor(long a, long b) => b == 0 ? a : GreatestCommonDivisor(b, a % b);
}
