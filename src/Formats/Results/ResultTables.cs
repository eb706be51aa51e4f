using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Scenarios;

namespace Aggregator.Formats.Results;

public readonly record struct ShortfallLine(Shortfall Shortfall, string Cause);

/// <param name="Proof">Which kind of proof says that no plan comes closer, if any does.</param>
public readonly record struct DeliveryLine(
    DateTimeOffset Start,
    DateTimeOffset End,
    Energy Bought,
    Energy Delivered,
    string? Proof
);

/// <summary>The CSV files in the output folder of a plan or a replay.</summary>
public sealed class ResultTables(string folder)
{
    private const string DeliveryName = "delivery.csv";

    public void WriteSetpoints(PlanInput input, Plan plan)
    {
        using var csv = Create("setpoints.csv", "session_id", "start", "end", "power_kw");
        for (var index = 0; index < input.Sessions.Count; index++)
        {
            var session = input.Sessions[index];
            if (session.IsExpected)
            {
                continue;
            }

            foreach (var period in plan.Schedules[index].Periods)
            {
                csv.Text(session.Id).Time(period.Start).Time(period.End).Kilowatts(period.Power).EndRow();
            }
        }
    }

    public void WriteShortfalls(IEnumerable<ShortfallLine> lines)
    {
        using var csv = Create("shortfalls.csv", "session_id", "shortfall_kwh", "cause", "feeder_id");
        foreach (var (shortfall, cause) in lines)
        {
            csv.Text(shortfall.SessionId)
                .KilowattHours(shortfall.Missing)
                .Text(cause)
                .Text(shortfall.BottleneckFeederId)
                .EndRow();
        }
    }

    public void WriteFeederLoad(IEnumerable<FeederLoad> loads)
    {
        using var csv = Create("feeder_load.csv", "feeder_id", "start", "end", "ev_kw", "base_kw", "min_kw", "max_kw");
        foreach (var load in loads)
        {
            foreach (var (headroom, cars) in load.Periods)
            {
                csv.Text(load.Feeder.Id)
                    .Time(headroom.Start)
                    .Time(headroom.End)
                    .Kilowatts(cars)
                    .Kilowatts(headroom.BaseLoad)
                    .Kilowatts(headroom.Limit.Min)
                    .Kilowatts(headroom.Limit.Max)
                    .EndRow();
            }
        }
    }

    public void WriteDelivery(IEnumerable<DeliveryLine> lines)
    {
        using var csv = Create(DeliveryName, "start", "end", "bought_kwh", "delivered_kwh", "deviation_kwh", "proof");
        foreach (var (start, end, bought, delivered, proof) in lines)
        {
            csv.Time(start)
                .Time(end)
                .KilowattHours(bought)
                .KilowattHours(delivered)
                .KilowattHours(delivered - bought)
                .Text(proof)
                .EndRow();
        }
    }

    /// <summary>For a plan without a position: a file from an earlier run would pass for this plan's.</summary>
    public void DeleteDelivery() => File.Delete(Path.Combine(folder, DeliveryName));

    private CsvWriter Create(string name, params ReadOnlySpan<string> header) =>
        new(Path.Combine(folder, name), header);
}
