using System.Globalization;
using Aggregator.Flexibility;
using Aggregator.Formats;
using Aggregator.Planning;

namespace Aggregator.Scenarios.Reports;

/// <summary>Another way to charge the same cars, to compare a plan with.</summary>
internal sealed record Baseline(string Name, Outcome Outcome);

/// <summary>A plan with all that is told about it.</summary>
internal sealed class PlanReport(PlanInput input, Plan plan, TimeSpan solveTime)
{
    /// <summary>The baselines take as long again as the plan, which nobody notices up to this size.</summary>
    public const int MostSessionsCompared = 20_000;

    private const int PeriodsNamed = 4;

    public PlanInput Input => input;

    public Plan Plan => plan;

    public TimeSpan SolveTime => solveTime;

    public string Title { get; init; } = "Plan";

    public IReadOnlyList<Baseline> Baselines { get; init; } = [];

    public Outcome Outcome => field ??= Outcome.Of(input, plan);

    public PositionOutcome? Position => input.Position.Count == 0 ? null : field ??= PositionOutcome.Of(input, Outcome.Fleet);

    /// <summary>The sessions that are short, in the order of the input, with the cause that the planner found.</summary>
    public IReadOnlyList<(Session Session, Shortfall Shortfall)> Shortfalls => field ??= [.. FindShortfalls()];

    public static PlanReport Solve(PlanInput input, TimeProvider clock, string title = "Plan")
    {
        var started = clock.GetTimestamp();
        return new(input, Planner.Plan(input), clock.GetElapsedTime(started))
        {
            Title = title,
            Baselines = input.Sessions.Count > MostSessionsCompared
                ? []
                : Replay.Baselines.Uncoordinated(input with { Objective = Objective.Cost, Position = [] }),
        };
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

        if (Outcome.BelowLowerLimit >= Plan.Negligible)
        {
            var count = Outcome.Feeders.Count(load => load.BelowLowerLimit > Energy.Zero);
            yield return Text($"The lower limits of {Feeders(count)} are missed, by {Outcome.BelowLowerLimit.KilowattHours:N3} kWh in all.");
        }

        foreach (var proof in Position?.Proofs ?? [])
        {
            var periods = proof.Periods.Take(PeriodsNamed).Select(period => $"{Seconds.Text(period.Start)} to {Seconds.Text(period.End)}");
            var more = proof.Periods.Count > PeriodsNamed ? $" and {proof.Periods.Count - PeriodsNamed} more periods" : "";
            yield return $"The position cannot be met in {string.Join(", ", periods)}{more}. {proof.Reason}";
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
        output.WriteLine(Text($"  Shortfall  {Outcome.Shortfall.KilowattHours:N1} kWh; sessions short: {Shortfalls.Count:N0}"));
        if (Position is not null)
        {
            output.WriteLine(Text($"  Deviation  {Position.Deviation.KilowattHours:N3} kWh from the position"));
        }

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

    private IEnumerable<(Session, Shortfall)> FindShortfalls()
    {
        var bottlenecks = plan.Shortfalls.DistinctBy(s => s.SessionId).ToDictionary(s => s.SessionId, s => s.BottleneckFeederId);
        for (var index = 0; index < input.Sessions.Count; index++)
        {
            if (Outcome.Missing[index] >= Plan.Negligible)
            {
                var session = input.Sessions[index];
                yield return (session, new(session.Id, Outcome.Missing[index], bottlenecks.GetValueOrDefault(session.Id)));
            }
        }
    }

    private static string Feeders(int count) => Text($"{count:N0} {(count == 1 ? "feeder" : "feeders")}");

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
