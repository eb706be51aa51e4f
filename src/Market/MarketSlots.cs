using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Market;

/// <summary>
/// The quarter hours in which the market trades. A horizon may cover only part of the first and of the last.
/// </summary>
public sealed record MarketSlots(DateTimeOffset Start, int Count)
{
    public static readonly TimeSpan Length = Times.QuarterHour;

    public DateTimeOffset End => StartOf(Count);

    public static MarketSlots Covering(DateTimeOffset start, DateTimeOffset end) =>
        new(start.Floor(Length), (int)((end.Ceiling(Length) - start.Floor(Length)).Ticks / Length.Ticks));

    /// <summary>The mean power of an energy in one slot, to the milliwatt.</summary>
    public static double MeanKw(Energy energy) => (energy / Length).Kilowatts;

    public DateTimeOffset StartOf(int slot) => Start + (slot * Length);

    public int SlotAt(DateTimeOffset time) => (int)((time - Start).Ticks / Length.Ticks);

    /// <summary>The energy of all these periods in each slot.</summary>
    public Energy[] Sum(IEnumerable<PowerPeriod> periods)
    {
        var energies = new Energy[Count];
        foreach (var period in periods)
        {
            Add(period, energies);
        }

        return energies;
    }

    public void Add(PowerPeriod period, Energy[] energies)
    {
        foreach (var (slot, start, end) in Pieces(period.Start, period.End))
        {
            energies[slot] += period.Power * (end - start);
        }
    }

    /// <summary>
    /// The mean over time in each slot, of prices that touch every slot. Equal prices stay exactly equal.
    /// </summary>
    public double[] MeanPrices(IEnumerable<PricePeriod> prices)
    {
        var means = new double[Count];
        var seconds = new double[Count];
        foreach (var price in prices)
        {
            foreach (var (slot, start, end) in Pieces(price.Start, price.End))
            {
                seconds[slot] += (end - start).TotalSeconds;
                means[slot] += (price.PerMwh - means[slot]) * ((end - start).TotalSeconds / seconds[slot]);
            }
        }

        return means;
    }

    /// <summary>A period cut at the slots' edges, without what lies outside the slots.</summary>
    public IEnumerable<(int Slot, DateTimeOffset Start, DateTimeOffset End)> Pieces(
        DateTimeOffset start,
        DateTimeOffset end
    )
    {
        start = Times.Max(start, Start);
        end = Times.Min(end, End);
        for (var slot = SlotAt(start); start < end; slot++)
        {
            var next = StartOf(slot + 1);
            yield return (slot, start, Times.Min(next, end));
            start = next;
        }
    }
}
