using System.CommandLine;
using Aggregator.Formats.Scenarios;
using Aggregator.Market;

namespace Aggregator.Bench;

/// <summary>
/// A whole bid beside one OR-Tools solve of the same fleet, in the same run. It has <see cref="YearBenchmark"/> under
/// it.
/// </summary>
internal static class BidsBenchmark
{
    public static Command Create()
    {
        Option<string> scenario = new("--scenario")
        {
            Description = "A scenario folder, or a number of cars.",
            DefaultValueFactory = _ => "10000",
        };
        Option<string> history = new("--history")
        {
            Description = "A scenario folder of earlier days, for its prices.",
        };
        Command command = new("bids", "Times a whole bid beside OR-Tools' MinCostFlow.")
        {
            scenario,
            history,
            YearBenchmark.Create(),
        };
        command.SetAction(parsed => Compare(parsed.GetRequiredValue(scenario), parsed.GetValue(history)) ? 0 : 1);
        return command;
    }

    private static bool Compare(string name, string? history)
    {
        var input = Workload.Read(name);
        var past = history is null ? [] : ScenarioFolder.ReadHistory(history).Prices;
        var bidder = new Bidder(
            Bidder.DefaultZone,
            Bidder.DefaultCurrency,
            [.. past.Where(price => price.End <= input.Start)],
            new()
        );
        var bid = bidder.Bid(input);
        var offer = FleetFlexibility.Of(input);
        var whole = Contest.Each(5, () => bidder.Bid(input));
        var envelope = Contest.Each(3, () => offer.Envelope());
        var curves = Contest.Each(3, () => offer.Curves(double.MinValue));
        var (peer, theirs) = EngineBenchmark.TimePeer(input);
        var cost = bid
            .BaselineKw.Zip(bid.ForecastPerMwh, (kw, price) => kw * MarketSlots.Length.TotalHours * price / 1000)
            .Sum();
        var agree = Math.Abs(cost - theirs.Cost) < 0.01;

        Console.WriteLine(
            $"{name}: {input.Sessions.Count:N0} cars, {bid.Curves.Count} slots, "
                + $"{bid.Profiles.Count} profiles, {Environment.ProcessorCount} cores"
        );
        Console.WriteLine($"  OR-Tools Solve()  {peer.TotalMilliseconds, 8:N0} ms");
        Console.WriteLine($"  whole bid         {whole.TotalMilliseconds, 8:N0} ms  {whole / peer:0.00} solves");
        Console.WriteLine($"    its envelope    {envelope.TotalMilliseconds, 8:N0} ms");
        Console.WriteLine($"    its curves      {curves.TotalMilliseconds, 8:N0} ms");
        Console.WriteLine(
            $"  baseline cost {cost:0.00} and {theirs.Cost:0.00}: {(agree ? "the optima agree" : "THE OPTIMA DIFFER")}"
        );
        return agree;
    }
}
