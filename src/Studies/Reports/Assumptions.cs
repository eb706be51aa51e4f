using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Planning.Live;
using Aggregator.Studies.Replay;
using static System.FormattableString;

namespace Aggregator.Studies.Reports;

/// <summary>What a result takes for granted and what it leaves out, each as a sentence.</summary>
public static class Assumptions
{
    public static List<string> OfPlan(ClippedStays clipped) =>
        ["Every session, price, limit and base load is known in advance.", .. LeftOut(clipped)];

    public static List<string> OfReplay(
        PlanInput scenario,
        ClippedStays clipped,
        Stated stated,
        IEnumerable<PastSession> history,
        LiveSettings settings
    ) =>
        [
            WhatDriversState(stated),
            .. UnmetCost(stated, settings),
            $"Each day's prices are known from 13:00 on the day before, by the clock of {settings.TimeZone}.",
            History(scenario, history),
            .. LeftOut(clipped),
            .. EstimatedPrices(scenario),
            "Limits and base load are known in advance, and chargers obey at once.",
        ];

    private static string WhatDriversState(Stated stated) =>
        stated switch
        {
            Stated.All =>
                "Drivers state their true departure and energy. Few chargers report either: try --stated none.",
            Stated.Departure => "Drivers state their true departure, but not their energy.",
            Stated.Energy => "Drivers state their true energy, but not their departure.",
            _ => "Drivers state neither their departure nor their energy.",
        };

    private static string[] UnmetCost(Stated stated, LiveSettings settings) =>
        stated == Stated.All
            ? []
            : [$"A kWh that a driver goes without is taken to cost {QuarterPrices.DescribeUnmetCost(settings)}."];

    private static string History(PlanInput scenario, IEnumerable<PastSession> history)
    {
        var feeders = scenario.Feeders.Select(feeder => feeder.Id).ToHashSet();
        var since = scenario.Start - SessionHistory.LookBack;
        var used = history.Count(past => past.Departure > since && feeders.Contains(past.FeederId));
        return used == 0
            ? "No history is used: the service learns only from the replay's own earlier sessions."
            : $"The service starts with a history of {Sessions(used)}, and learns from the replay's own too.";
    }

    private static IEnumerable<string> LeftOut(ClippedStays clipped)
    {
        if (clipped.LeftOut > 0)
        {
            yield return $"Left out for lying outside the prices: {Sessions(clipped.LeftOut)}, "
                + Invariant($"with {clipped.LeftOutEnergy.KilowattHours:N1} kWh.");
        }

        if (clipped.Cut > 0)
        {
            yield return $"Cut to the span of the prices: {Sessions(clipped.Cut)}, "
                + Invariant($"by {clipped.CutEnergy.KilowattHours:N1} kWh.");
        }
    }

    private static string[] EstimatedPrices(PlanInput scenario)
    {
        var hours = scenario.Prices.Where(price => price.IsEstimate).Sum(price => (price.End - price.Start).TotalHours);
        return hours > 0 ? [Invariant($"Prices are missing for {hours:#,0.##} h, and costs use estimates there.")] : [];
    }

    private static string Sessions(int count) => Invariant($"{count:N0} {(count == 1 ? "session" : "sessions")}");
}
