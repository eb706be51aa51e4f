using System.Globalization;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats;
using Aggregator.Formats.Scenarios;
using Aggregator.Planning.Live;
using Aggregator.Studies.Replay;

namespace Aggregator.Studies.Reports;

/// <summary>Another way to charge the same cars, to compare a plan with.</summary>
public sealed record Baseline(string Name, Outcome Outcome)
{
    public bool ObeysLimits { get; init; } = true;

    public string Limits => ObeysLimits ? "obeyed" : "ignored";
}

/// <summary>A plan with all that is told about it.</summary>
public sealed class PlanReport(PlanInput input, Plan plan, TimeSpan solveTime)
{
    /// <summary>The baselines take as long again as the plan, which nobody notices up to this size.</summary>
    public const int MostSessionsCompared = 20_000;

    private const int PeriodsNamed = 4;

    public PlanInput Input => input;

    public Plan Plan => plan;

    public TimeSpan SolveTime => solveTime;

    public string Title { get; init; } = "Plan";

    public IReadOnlyList<Baseline> Baselines { get; init; } = [];

    /// <summary>What the report opens with, each as a sentence.</summary>
    public IReadOnlyList<string> Assumptions { get; init; } = [];

    public ClippedStays Clipped { get; init; }

    /// <summary>Null unless equal shares are among the baselines.</summary>
    public Saving? Saving =>
        Baselines.FirstOrDefault(row => row.Name == Replay.Baselines.EqualSharesName) is { } rival
            ? new(Outcome, rival.Outcome)
            : null;

    public Outcome Outcome => field ??= Outcome.Of(input, plan);

    public PositionOutcome? Position =>
        input.Position.Count == 0 ? null : field ??= PositionOutcome.Of(input, Outcome.Fleet);

    /// <summary>
    /// The sessions that are short, in the order of the input, with the cause that the planner found.
    /// </summary>
    public IReadOnlyList<(Session Session, Shortfall Shortfall)> Shortfalls => field ??= [.. FindShortfalls()];

    public static PlanReport Solve(
        PlanInput input,
        TimeProvider clock,
        string title = "Plan",
        ClippedStays clipped = default
    )
    {
        var started = clock.GetTimestamp();
        return new(input, Foresight.Plan(input), clock.GetElapsedTime(started))
        {
            Title = title,
            Assumptions = Reports.Assumptions.OfPlan(clipped),
            Clipped = clipped,
            Baselines =
                input.Sessions.Count > MostSessionsCompared
                    ? []
                    : Replay.Baselines.Uncoordinated(input with { Objective = Objective.Cost, Position = [] }),
        };
    }

    public static string Feeders(int count) => Text($"{count:N0} {(count == 1 ? "feeder" : "feeders")}");

    /// <summary>The plan itself and then its baselines, or nothing where there are none.</summary>
    public IEnumerable<Baseline> Comparison() =>
        Baselines.Count == 0 ? [] : Baselines.Prepend(new("Aggregator", Outcome));

    /// <summary>What the reader must not miss, each as a sentence.</summary>
    public IEnumerable<string> Warnings()
    {
        var overloaded = Outcome.Feeders.Where(load => load.WorstBaseOverload > Power.Zero).ToList();
        if (overloaded.Count > 0)
        {
            var worst = overloaded.OrderByDescending(load => load.WorstBaseOverload).First();
            yield return Text($"The base load alone is over the limit of {Feeders(overloaded.Count)}, most at ")
                + Text($"{FileFault.Quote(worst.Feeder.Id)}, by {worst.WorstBaseOverload.Kilowatts:N1} kW. ")
                + "No car charges below them then.";
        }

        if (Outcome.BelowLowerLimit >= Plan.Negligible)
        {
            var count = Outcome.Feeders.Count(load => load.BelowLowerLimit > Energy.Zero);
            var kwh = Outcome.BelowLowerLimit.KilowattHours;
            yield return Text($"The lower limits of {Feeders(count)} are missed, by {kwh:N3} kWh in all.");
        }

        foreach (var proof in Position?.Proofs ?? [])
        {
            var periods = proof
                .Periods.Take(PeriodsNamed)
                .Select(period => $"{Seconds.Text(period.Start)} to {Seconds.Text(period.End)}");
            var more =
                proof.Periods.Count > PeriodsNamed ? $" and {proof.Periods.Count - PeriodsNamed} more periods" : "";
            yield return $"The position cannot be met in {string.Join(", ", periods)}{more}. {proof.Reason}";
        }

        var paused = input.Sessions.Zip(plan.Schedules, IsPaused).Count(isPaused => isPaused);
        if (paused > 0)
        {
            yield return Text($"Sessions that must not be paused, but have to wait for power: {paused:N0}.");
        }
    }

    private static bool IsPaused(Session session, Schedule schedule) =>
        session.NeverPause && UninterruptibleCharging.FirstPause(schedule, session.Arrival) is not null;

    private IEnumerable<(Session, Shortfall)> FindShortfalls()
    {
        var bottlenecks = plan
            .Shortfalls.DistinctBy(s => s.SessionId)
            .ToDictionary(s => s.SessionId, s => s.BottleneckFeederId);
        for (var index = 0; index < input.Sessions.Count; index++)
        {
            if (Outcome.Missing[index] >= Plan.Negligible)
            {
                var session = input.Sessions[index];
                yield return (
                    session,
                    new(session.Id, Outcome.Missing[index], bottlenecks.GetValueOrDefault(session.Id))
                );
            }
        }
    }

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
