using System.Text.Json;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Ingest;

/// <summary>
/// Whether what is offered replaces what is held: the newer does, and on equal times the safer. The last resort is the
/// order of the text, which means nothing but is the same whichever came first.
/// </summary>
internal static class Precedence
{
    public static bool Beats(this FeederRecord offered, FeederRecord held) =>
        Decide(
            offered.OccurredAt.CompareTo(held.OccurredAt),
            Ceiling(held.MaxRating).CompareTo(Ceiling(offered.MaxRating)),
            (offered.ParentId is not null).CompareTo(held.ParentId is not null),
            Nullable.Compare(held.MinRating, offered.MinRating),
            string.CompareOrdinal(held.ParentId, offered.ParentId),
            string.CompareOrdinal(held.Zone, offered.Zone)
        );

    public static bool Beats(this ChargerRecord offered, ChargerRecord held) =>
        Decide(
            offered.OccurredAt.CompareTo(held.OccurredAt),
            held.MaxPower.CompareTo(offered.MaxPower),
            held.Fallback.CompareTo(offered.Fallback),
            Nullable.Compare(held.Phases, offered.Phases),
            string.CompareOrdinal(held.FeederId, offered.FeederId),
            string.CompareOrdinal(offered.Upstream, held.Upstream)
        );

    public static bool IsRetiredLater(IRetirable offered, IRetirable held) =>
        Nullable.Compare(offered.RetiredAt, held.RetiredAt) > 0;

    public static bool Beats(this LimitRecord offered, LimitRecord held) =>
        offered.OccurredAt != held.OccurredAt
            ? offered.OccurredAt > held.OccurredAt
            : Decide(
                CompareCeilings(held, offered),
                string.CompareOrdinal(JsonSerializer.Serialize(offered.Periods), JsonSerializer.Serialize(held.Periods))
            );

    public static bool Beats(this PreferenceRecord offered, PreferenceRecord held) =>
        Decide(
            offered.OccurredAt.CompareTo(held.OccurredAt),
            Nullable.Compare(offered.MinEnergy, held.MinEnergy),
            Nullable.Compare(offered.NeverPause, held.NeverPause),
            Nullable.Compare(held.Priority, offered.Priority),
            string.CompareOrdinal(JsonSerializer.Serialize(held.ReadyBy), JsonSerializer.Serialize(offered.ReadyBy))
        );

    /// <summary>A higher base load or price, and a lower position, make the cars draw less.</summary>
    public static bool Beats(this SeriesPeriod offered, SeriesPeriod held) =>
        Decide(
            offered.OccurredAt.CompareTo(held.OccurredAt),
            offered.Kind == SeriesKind.Position
                ? held.Value.CompareTo(offered.Value)
                : offered.Value.CompareTo(held.Value),
            string.CompareOrdinal(held.Currency, offered.Currency)
        );

    /// <summary>The first comparison that is no tie decides, and a positive one is a win.</summary>
    private static bool Decide(params ReadOnlySpan<int> comparisons) => comparisons.TrimStart(0) is [> 0, ..];

    private static long Ceiling(Power? limit) => limit?.Milliwatts ?? long.MaxValue;

    /// <summary>Compares two upper limits at the first instant at which they differ.</summary>
    private static int CompareCeilings(LimitRecord left, LimitRecord right)
    {
        var lefts = OverTime(left);
        var rights = OverTime(right);
        var l = 0;
        var r = 0;
        while (l < lefts.Count && lefts[l].Limit.Max == rights[r].Limit.Max)
        {
            var firstEnd = Times.Min(lefts[l].End, rights[r].End);
            l += lefts[l].End == firstEnd ? 1 : 0;
            r += rights[r].End == firstEnd ? 1 : 0;
        }

        return l == lefts.Count ? 0 : Ceiling(lefts[l].Limit.Max).CompareTo(Ceiling(rights[r].Limit.Max));

        static List<HeadroomPeriod> OverTime(LimitRecord limit) =>
            Headroom.Of(
                new(limit.FeederId, null) { Limits = [.. limit.ToLimitPeriods()] },
                StatedLimits.EarliestTime,
                DateTimeOffset.MaxValue
            );
    }
}
