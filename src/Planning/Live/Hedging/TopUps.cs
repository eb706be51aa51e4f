using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// Power that a car should be allowed wherever there is room, although it is not counted on to take it.
/// </summary>
/// <param name="Most">The most energy that its whole schedule may then hold.</param>
public sealed record TopUp(Schedule Power, Power MinPower, Energy Most)
{
    /// <summary>Whether the car is full, and so comes after all the others.</summary>
    public bool IsStandby { get; init; }
}

/// <summary>
/// Hands the residual capacity that a plan leaves to the cars that may need more than is likely. A forecast therefore
/// never ends a car's charging, even while the service is away. Top-ups that were sent are kept first, so that one
/// event changes few.
/// </summary>
internal sealed class TopUps
{
    private readonly ResidualCapacity _capacity;

    private TopUps(LiveInput input, LiveProblem live, Schedule[] schedules)
    {
        // Expected cars are left out: when one comes, the next plan takes its room back.
        PlanInput empty = new(input.Feeders, [], [new(live.Now, live.HorizonEnd, 0)])
        {
            FixedLoads = live.FixedLoads(live.Now, live.HorizonEnd),
            IsLive = true,
        };
        _capacity = Fleet.Of(empty).Capacity;
        foreach (var (index, schedule) in schedules.Index().Where(entry => !entry.Item.Periods.IsEmpty))
        {
            _capacity.Book(_capacity.Tree.IndexOf(input.Sessions[index].FeederId), schedule);
        }
    }

    /// <param name="schedules">What the engine gave each session. The top-ups are added in place.</param>
    public static void Add(LiveInput input, LiveProblem live, Schedule[] schedules)
    {
        List<(int Index, TopUp TopUp)> wanted = [];
        foreach (var (index, need) in live.Needs.Index())
        {
            if (need.TopUp is { } topUp)
            {
                wanted.Add((index, topUp));
            }
        }

        if (wanted.Count == 0)
        {
            return;
        }

        var topUps = new TopUps(input, live, schedules);
        var ranks = wanted
            .GroupBy(entry => (IsWanted: !entry.TopUp.IsStandby, input.Sessions[entry.Index].Priority))
            .OrderByDescending(rank => rank.Key);
        foreach (var rank in ranks)
        {
            foreach (var (index, topUp) in rank)
            {
                var sent = topUp.Power.Lower(input.Sessions[index].Planned ?? Schedule.Empty);
                schedules[index] = topUps.Raise(input.Sessions[index], schedules[index], topUp with { Power = sent });
            }

            foreach (var (index, topUp) in rank)
            {
                schedules[index] = topUps.Raise(input.Sessions[index], schedules[index], topUp);
            }
        }
    }

    /// <summary>Raises a schedule towards a top-up, earliest first, and books the room that this takes.</summary>
    private Schedule Raise(LiveSession session, Schedule schedule, TopUp topUp)
    {
        var grid = _capacity.Grid;
        var allowance = topUp.Most - schedule.EnergyBetween(grid.Start(0), DateTimeOffset.MaxValue);
        if (allowance <= Need.Slack || topUp.Power.FirstAbove(schedule, grid.Start(0)) is null)
        {
            return schedule;
        }

        // With its own booking given back, what is free in a slot is all that this car may draw in it.
        var feeder = _capacity.Tree.IndexOf(session.FeederId);
        _capacity.Book(feeder, schedule, sign: -1);
        List<PowerPeriod> raised = [];
        foreach (var (start, end, wanted, has) in topUp.Power.Overlay(schedule, grid.Start(0)))
        {
            if (wanted <= has)
            {
                continue;
            }

            for (var slot = grid.SlotAt(start); slot < grid.SlotFrom(end) && allowance > Need.Slack; slot++)
            {
                var power = Power.Min(wanted, new(_capacity.Free(feeder, slot)));
                if (power <= has || power < topUp.MinPower)
                {
                    continue;
                }

                var extra = power - has;
                var from = Times.Max(start, grid.Start(slot));
                var length = Times.Min(end, grid.End(slot)) - from;
                if (extra * length > allowance)
                {
                    length = TimeSpan.FromSeconds(allowance.Millijoules / extra.Milliwatts);
                }

                raised.Add(new(from, from + length, power));
                allowance -= extra * length;
            }
        }

        schedule = schedule.Higher(Schedule.Of([.. raised]));
        _capacity.Book(feeder, schedule);
        return schedule;
    }
}
