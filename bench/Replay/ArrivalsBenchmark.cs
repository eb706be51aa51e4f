using System.CommandLine;
using System.Diagnostics;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Planning.Live;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Replay;
using static System.FormattableString;

namespace Aggregator.Bench;

/// <summary>
/// Plugs in all but a few of a day's cars, then those few one at a time, and counts the other schedules that each one
/// changes. After each it plans again with nothing new.
/// </summary>
internal static class ArrivalsBenchmark
{
    private static readonly TimeSpan Between = TimeSpan.FromSeconds(7);

    public static Command Create()
    {
        Option<string> scenario = new("--scenario")
        {
            Description = "A scenario folder of one day; by default a generated one.",
        };
        Option<string> history = new("--history") { Description = "A scenario folder of earlier days." };
        Option<int> sessions = new("--sessions")
        {
            Description = "The size of the generated day.",
            DefaultValueFactory = _ => 10_000,
        };
        Option<int> arrivals = new("--arrivals")
        {
            Description = "How many cars arrive one at a time.",
            DefaultValueFactory = _ => 21,
        };
        Option<double> reserve = new("--reserve") { Description = "As for the service.", DefaultValueFactory = _ => 1 };
        Command command = new("arrivals", "Times live plans, and counts the schedules that one arrival changes.")
        {
            scenario,
            history,
            sessions,
            arrivals,
            reserve,
        };
        command.SetAction(parsed =>
        {
            var day = parsed.GetValue(scenario) is { } folder
                ? ScenarioFolder.Read(folder)
                : GeneratedDay.Create(new() { Sessions = parsed.GetValue(sessions) });
            var past = parsed.GetValue(history) is { } earlier ? ScenarioFolder.ReadHistory(earlier).Sessions : [];
            var settings = new LiveSettings { Reserve = parsed.GetValue(reserve) };
            var known = SessionHistory.Of(ReplayHistory.Before(day, past, Console.Error.WriteLine), settings);
            Run(
                day,
                new(day.Start + Between, day.Feeders, [], day.Prices) { Settings = settings, History = known },
                parsed.GetValue(arrivals)
            );
        });
        return command;
    }

    private static void Run(PlanInput day, LiveInput input, int arrivals)
    {
        var cars = day.Sessions.ToArray();
        new Random(1).Shuffle(cars);
        input = input with { Sessions = [.. cars[arrivals..].Select(car => PluggedIn(car, input.Now))] };
        Console.WriteLine(
            Invariant($"{input.Sessions.Count:N0} live sessions; first plan {Step(ref input).Milliseconds:N0} ms")
        );
        List<Replan> afterArrival = [];
        List<Replan> unchanged = [];
        foreach (var car in cars[..arrivals])
        {
            input = input with { Sessions = [.. input.Sessions, PluggedIn(car, input.Now)] };
            afterArrival.Add(Step(ref input));
            unchanged.Add(Step(ref input));
        }

        Print("one arrival", afterArrival);
        Print("nothing new", unchanged);
    }

    private static LiveSession PluggedIn(Session car, DateTimeOffset now) =>
        new(
            new(car.Id)
            {
                ChargerId = car.Id,
                FeederId = car.FeederId,
                Arrival = now,
                MaxPower = car.MaxPower,
                Departure = car.Departure,
                MinEnergy = car.MinEnergy,
                MaxEnergy = car.MaxEnergy,
                MinPower = car.MinPower,
            }
        );

    /// <summary>Plans, lets the chargers follow, and moves the clock.</summary>
    private static Replan Step(ref LiveInput input)
    {
        var watch = Stopwatch.StartNew();
        var allocated = GC.GetTotalAllocatedBytes();
        var now = input.Now;
        var plan = LivePlanner.Plan(input);
        var milliseconds = watch.Elapsed.TotalMilliseconds;
        var megabytes = (GC.GetTotalAllocatedBytes() - allocated) / 1e6;
        var changed = input.Sessions.Zip(plan.Sessions).Where(pair => pair.Second.IsChanged).ToList();
        var replanned = changed.Count(pair => pair.First.Planned is not null);
        foreach (var (session, planned) in changed)
        {
            var followed = session.Followed.Then(planned.Schedule, now);
            session.Plan = new(session.Id, session.FeederId, planned.Schedule, now);
            session.Delivery = new(session.Id, session.ChargerId) { Followed = followed };
        }

        input = input with { Now = now + Between };
        return new(replanned, milliseconds, megabytes);
    }

    private static void Print(string name, List<Replan> steps)
    {
        var changed = steps.Select(step => step.Changed).Order().ToList();
        var times = steps.Select(step => step.Milliseconds).Order().ToList();
        var middle = steps.Count / 2;
        Console.WriteLine(
            Invariant($"{name}: changes a median of {changed[middle]} other schedules, ")
                + Invariant($"and at most {changed[^1]}; takes a median of {times[middle]:N0} ms, ")
                + Invariant($"and at most {times[^1]:N0}; allocates {steps.Average(step => step.Megabytes):N0} MB")
        );
    }

    private readonly record struct Replan(int Changed, double Milliseconds, double Megabytes);
}
