using Aggregator.Aggregation.Bids;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Market;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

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
internal static class PositionEndpoint
{
    private static readonly TimeSpan LongestSpan = TimeSpan.FromDays(32);

    public static async Task<Results<Ok<PositionView>, ProblemHttpResult>> ReadAsync(
        string? zone,
        DateTimeOffset? from,
        DateTimeOffset? to,
        LiveZones zones,
        MarketQueries market,
        SessionQueries sessions,
        CancellationToken cancellation
    )
    {
        zone ??= Bidder.DefaultZone;
        if (await zones.ZoneAsync(zone, cancellation) is not { Live: var live })
        {
            return MarketRoutes.NoZone(zone);
        }

        var slots = SlotsOf(from ?? live.Now.AddDays(-1), to);
        var position = await market.PositionAsync(zone, slots.Start, slots.End, cancellation);
        var account = new PositionAccount(slots, position, live.Now);
        var feederIds = live.Feeders.Select(feeder => feeder.Id).ToList();
        await foreach (var session in sessions.PluggedInAsync(feederIds, slots.Start, slots.End, cancellation))
        {
            account.Add(session);
        }

        var rows = Enumerable.Range(0, slots.Count).Select(slot => ViewOf(account, slot)).ToList();
        var deviationKwh = Math.Round(rows.Sum(row => Math.Abs(row.DeviationKwh ?? 0)), 3);
        return TypedResults.Ok(new PositionView(zone, deviationKwh, rows));
    }

    private static PositionSlot ViewOf(PositionAccount account, int slot) =>
        new(
            account.Slots.StartOf(slot),
            account.Slots.StartOf(slot + 1),
            account.Bought(slot) is { } bought ? Kwh(bought) : null,
            Kwh(account.Delivered(slot)),
            Kwh(account.Planned(slot)),
            account.Deviation(slot) is { } deviation ? Kwh(deviation) : null
        );

    /// <summary>Adding zero turns the -0 of a tiny negative energy into 0.</summary>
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
}
