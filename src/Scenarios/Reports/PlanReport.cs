using System.Globalization;
using Aggregator.Flexibility;
using Aggregator.Formats;
using Aggregator.Planning;

namespace Aggregator.Scenarios.Reports;

/// <summary>Another way to charge the same cars, to compare a plan with.</summary>
internal sealed record Baseline(string Name, Outcome Outcome);

/// <summary>A plan with all that is told about it.</summary>
internal sealed record PlanReport(PlanInput Input, Plan Plan, TimeSpan SolveTime)
{
    /// <summary>Less than a watt hour is rounding, not a driver left short.</summary>
    private static readonly Energy LeastShortfall = Energy.FromKilowattHours(0.001);

    private readonly Lazy<Outcome> outcome = new(() => Outcome.Of(Input, Plan));

    public string Title { get; init; } = "Plan";

    public IReadOnlyList<Baseline> Baselines { get; init; } = [];

    public Outcome Outcome => outcome.Value;

    public static PlanReport Solve(PlanInput input, TimeProvider clock)
    {
        var started = clock.GetTimestamp();
        return new(input, Planner.Plan(input), clock.GetElapsedTime(started));
    }

    /// <summary>The sessions that are short, in the order of the input, with the cause that the planner found.</summary>
    public IEnumerable<(Session Session, Shortfall Shortfall)> Shortfalls()
    {
        var bottlenecks = Plan.Shortfalls.DistinctBy(s => s.SessionId).ToDictionary(s => s.SessionId, s => s.BottleneckFeederId);
        for (var index = 0; index < Input.Sessions.Count; index++)
        {
            if (Outcome.Missing[index] >= LeastShortfall)
            {
                var session = Input.Sessions[index];
                yield return (session, new(session.Id, Outcome.Missing[index], bottlenecks.GetValueOrDefault(session.Id)));
            }
        }
    }

    /// <summary>The plan itself and then its baselines, or nothing where there are none.</summary>
    public IEnumerable<Baseline> Comparison() => Baselines.Count == 0 ? [] : Baselines.Prepend(new("Aggregator", Outcome));

    /// <summary>What the reader must not miss, each as a sentence.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Outcome.Feeders.Where(load => load.WorstBaseOverload > Power.Zero).ToList() is [_, ..] overloaded)
        {
            var worst = overloaded.OrderByDescending(load => load.WorstBaseOverload).First();
            yield return Text($"The base load alone is over the limit of {Feeders(overloaded.Count)}, most at ")
                + Text($"{FileFault.Quote(worst.Feeder.Id)}, by {worst.WorstBaseOverload.Kilowatts:N1} kW. No car charges below them then.");
        }

        if (Outcome.BelowLowerLimit >= LeastShortfall)
        {
            var count = Outcome.Feeders.Count(load => load.BelowLowerLimit > Energy.Zero);
            yield return Text($"The lower limits of {Feeders(count)} are missed, by {Outcome.BelowLowerLimit.KilowattHours:N3} kWh in all.");
        }

        if (Input.Prices.Any(price => price.IsEstimate))
        {
            yield return "Some prices were missing and are estimates.";
        }
    }

    public void Print(TextWriter output)
    {
        output.WriteLine(Text($"{Title} from {Seconds.Text(Input.Start)} to {Seconds.Text(Input.End)}"));
        output.WriteLine(Text($"  Sessions   {Outcome.Sessions:N0} on {Feeders(Input.Feeders.Count)}"));
        output.WriteLine(Text($"  Energy     {Outcome.Energy.KilowattHours:N1} kWh, at a peak of {Outcome.Peak.Kilowatts:N1} kW"));
        output.WriteLine(Text($"  Cost       {Outcome.Cost:N2}"));
        output.WriteLine(Text($"  Shortfall  {Outcome.Shortfall.KilowattHours:N1} kWh; sessions short: {Shortfalls().Count():N0}"));
        if (Baselines.Count > 0)
        {
            var width = Comparison().Max(row => row.Name.Length);
            output.WriteLine($"\n  {"".PadRight(width)} {"Cost",12} {"Shortfall kWh",15} {"Peak kW",10} {"Worst overload kW",19}");
            foreach (var (name, of) in Comparison())
            {
                var (shortfall, peak, overload) = (of.Shortfall.KilowattHours, of.Peak.Kilowatts, of.WorstOverload.Kilowatts);
                output.WriteLine(Text($"  {name.PadRight(width)} {of.Cost,12:N2} {shortfall,15:N1} {peak,10:N1} {overload,19:N1}"));
            }

            output.WriteLine();
        }

        foreach (var warning in Warnings())
        {
            output.WriteLine(warning);
        }
    }

    private static string Feeders(int count) => Text($"{count:N0} {(count == 1 ? "feeder" : "feeders")}");

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
