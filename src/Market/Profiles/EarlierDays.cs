using Aggregator.Domain;
using NodaTime;

namespace Aggregator.Market;

/// <summary>
/// The prices of a bid's slots on one earlier day, and how much that day is worth as a model for them.
/// </summary>
public sealed record EarlierDay(double[] Prices, double Weight);

/// <summary>Finds the earlier days whose prices are a model for those of a bid, and weighs them.</summary>
/// <remarks>
/// A day weighs more the more recent it is, if its weekend falls alike, and if the prices in the hours before it looked
/// like those before the bid.
/// </remarks>
public static class EarlierDays
{
    private const int MostDays = 56;

    /// <summary>
    /// Weights fall by a factor of e in this many days. Sun and season soon make a day's shape obsolete.
    /// </summary>
    private const double DecayDays = 14;

    /// <summary>A factor for each end of the bid that is on the same side of the weekend.</summary>
    private const double SameKind = 3;

    /// <summary>
    /// Weights fall by this many factors of e at the median distance between the hours before. Wind lasts from one day
    /// into the next.
    /// </summary>
    private const double SimilarityDecay = 2;

    public static readonly TimeSpan LookBack = TimeSpan.FromDays(MostDays + 1);

    private static readonly TimeSpan Before = TimeSpan.FromHours(12);

    /// <summary>Those days on which the history has a price for every slot, by the clock on the wall.</summary>
    public static List<EarlierDay> Of(MarketSlots slots, IReadOnlyList<PricePeriod> history, DateTimeZone timeZone)
    {
        if (history.Count == 0)
        {
            return [];
        }

        var starts = history.Select(price => price.Start).ToArray();
        var times = LocalTimes(slots);
        var timesBefore = LocalTimes(MarketSlots.Covering(slots.Start - Before, slots.Start));
        var newest = Math.Max(1, (slots.Start - history[^1].End).Days);
        var latest = PricesAt(timesBefore, 0);
        var days = Enumerable
            .Range(newest, MostDays)
            .Select(back =>
                (Back: back, Prices: PricesAt(times, back), Distance: Distance(latest, PricesAt(timesBefore, back)))
            )
            .Where(day => !day.Prices.Any(double.IsNaN))
            .ToList();
        var distances = days.Select(day => day.Distance).Where(double.IsFinite).Order().ToList();
        var median = distances.ElementAtOrDefault(distances.Count / 2);
        return days.ConvertAll(day =>
        {
            var ratio = day.Distance / median;
            var dissimilarity = double.IsNaN(ratio) ? 1 : Math.Min(2, ratio);
            var weight = Math.Exp(((newest - day.Back) / DecayDays) - (SimilarityDecay * dissimilarity));
            return new EarlierDay(
                day.Prices,
                weight * KindFactor(times[0].Date, day.Back) * KindFactor(times[^1].Date, day.Back)
            );
        });

        LocalDateTime[] LocalTimes(MarketSlots of) =>
            [.. Enumerable.Range(0, of.Count).Select(slot => timeZone.Local(of.StartOf(slot)))];

        double[] PricesAt(LocalDateTime[] local, int daysBack) =>
            Array.ConvertAll(local, time => PriceAt(timeZone.Utc(time.PlusDays(-daysBack))));

        double PriceAt(DateTimeOffset time)
        {
            var found = Array.BinarySearch(starts, time);
            var index = found >= 0 ? found : ~found - 1;
            return index >= 0 && time < history[index].End ? history[index].PerMwh : double.NaN;
        }
    }

    private static double KindFactor(LocalDate date, int daysBack) =>
        date.PlusDays(-daysBack).IsWeekend() == date.IsWeekend() ? SameKind : 1;

    /// <summary>Not a number if a price is missing.</summary>
    private static double Distance(double[] one, double[] other) =>
        Math.Sqrt(one.Zip(other, (a, b) => (a - b) * (a - b)).Sum());
}
