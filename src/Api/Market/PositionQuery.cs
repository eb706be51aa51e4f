using Aggregator.Aggregation.Bids;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Scenarios;
using Aggregator.Market;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

/// <param name="BoughtKwh">Absent where no position is held.</param>
/// <param name="DeliveredKwh">Drawn so far.</param>
/// <param name="PlannedKwh">Likely still to be drawn under the present setpoints.</param>
/// <param name="DeviationKwh">Delivered and planned, less bought.</param>
public sealed record PositionSlot(
    DateTimeOffset Start,
    DateTimeOffset End,
    double? BoughtKwh,
    double DeliveredKwh,
    double PlannedKwh,
    double? DeviationKwh
);

/// <param name="DeviationKwh">The sum over the slots, sign ignored.</param>
public sealed record PositionView(string Zone, double DeviationKwh, IReadOnlyList<PositionSlot> Slots);

/// <summary>Bought against delivered energy.</summary>
public static class PositionQuery
{
    private static readonly TimeSpan LongestSpan = TimeSpan.FromDays(32);

    public static async Task<Results<Ok<PositionView>, ProblemHttpResult>> ReadAsync(
        string? zone,
        DateTimeOffset? from,
        DateTimeOffset? to,
        LiveZones zones,
        Database database,
        CancellationToken cancellation
    )
    {
        if (await zones.ZoneAsync(zone ??= Bidder.DefaultZone, cancellation) is not { Live: var live })
        {
            return MarketRoutes.NoZone(zone);
        }

        var slots = SlotsOf(from ?? live.Now.AddDays(-1), to);
        await using var db = database.Open();
        var (start, end) = (slots.Start, slots.End);
        var position = await db.Set<SeriesPeriod>()
            .AsNoTracking()
            .Where(period =>
                period.Kind == SeriesKind.Position && period.OwnerId == zone && period.End > start && period.Start < end
            )
            .ToListAsync(cancellation);
        var held = position
            .SelectMany(period => slots.Pieces(period.Start, period.End))
            .Select(piece => piece.Slot)
            .ToHashSet();
        var bought = slots.Sum(position.Select(period => period.ToPowerPeriod()));
        var (delivered, planned) = await DrawnAsync(db, live, slots, cancellation);

        PositionSlot[] rows =
        [
            .. Enumerable
                .Range(0, slots.Count)
                .Select(slot => new PositionSlot(
                    slots.StartOf(slot),
                    slots.StartOf(slot + 1),
                    held.Contains(slot) ? Kwh(bought[slot]) : null,
                    Kwh(delivered[slot]),
                    Kwh(planned[slot]),
                    held.Contains(slot) ? Kwh(delivered[slot] + planned[slot] - bought[slot]) : null
                )),
        ];
        return TypedResults.Ok(
            new PositionView(zone, Math.Round(rows.Sum(row => Math.Abs(row.DeviationKwh ?? 0)), 3), rows)
        );
    }

    private static double Kwh(Energy energy) => Math.Round(energy.KilowattHours, 3) + 0.0;

    private static MarketSlots SlotsOf(DateTimeOffset from, DateTimeOffset? to)
    {
        if (from < StatedLimits.EarliestTime || from > StatedLimits.LatestTime)
        {
            throw new BadQueryException(
                nameof(from),
                $"Must lie from {StatedLimits.EarliestTime:yyyy} to {StatedLimits.LatestTime:yyyy}."
            );
        }

        return to <= from || to > from + LongestSpan
            ? throw new BadQueryException(nameof(to), $"Must be after 'from', by at most {LongestSpan.Days} days.")
            : MarketSlots.Covering(from, to ?? from.AddDays(3));
    }

    private static async Task<(Energy[] Delivered, Energy[] Planned)> DrawnAsync(
        AggregatorDb db,
        LiveInput zone,
        MarketSlots slots,
        CancellationToken cancellation
    )
    {
        var (start, end, feeders) = (slots.Start, slots.End, zone.Feeders.Select(feeder => feeder.Id).ToList());
        var rows =
            from session in db.Set<SessionRecord>().AsNoTracking()
            where session.Arrival < end && (session.EndedAt == null || session.EndedAt > start)
            where session.FeederId != null && EF.Parameter(feeders).Contains(session.FeederId)
            select new
            {
                Record = session,
                Followed = db.Set<DeliveryRow>()
                    .Where(row => row.SessionId == session.SessionId)
                    .Select(row => row.Followed)
                    .FirstOrDefault(),
                Plan = db.Set<SessionPlanRow>()
                    .AsNoTracking()
                    .FirstOrDefault(row => row.SessionId == session.SessionId),
            };

        var (delivered, planned) = (new Energy[slots.Count], new Energy[slots.Count]);
        List<TrackedSession> unstated = [];
        await foreach (var row in rows.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            var delivery = new DeliveryRow(row.Record.SessionId, "") { Followed = row.Followed ?? Schedule.Empty };
            var session = new TrackedSession(row.Record) { Plan = row.Plan, Delivery = delivery };
            if (session is { MinEnergy: null, IsEnded: false })
            {
                unstated.Add(session);
            }
            else
            {
                Add(session);
            }
        }

        // A preference may state the energy that a session does not.
        var records = unstated.ConvertAll(session => session.Record);
        var preferences = await PreferenceQueries.LoadAsync(db, records, cancellation);
        foreach (var session in unstated)
        {
            session.Preferred = preferences.For(session.Record, zone.Settings.Zone());
            Add(session);
        }

        return (delivered, planned);

        void Add(TrackedSession session)
        {
            foreach (var period in DeliveredEnergy.OverTime(session))
            {
                slots.Add(period with { End = Times.Min(period.End, zone.Now) }, delivered);
                slots.Add(period with { Start = Times.Max(period.Start, zone.Now) }, planned);
            }
        }
    }
}
