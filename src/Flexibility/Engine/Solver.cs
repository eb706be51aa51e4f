namespace Aggregator.Flexibility.Engine;

/// <summary>
/// One solve of one network. The constructor settles all that outranks the objective: upper limits, lower limits, minimum
/// energy, priorities and fair shares. What is left to choose is when the cars outside the congested part charge.
/// </summary>
internal sealed class Solver
{
    private readonly Scope _free;
    private readonly Bottlenecks _bottlenecks;

    /// <param name="set">The set to solve.</param>
    /// <param name="guess">The order in which the first guess fills the slots.</param>
    /// <param name="options">Tolerances and fairness.</param>
    /// <param name="previous">A schedule for each of the set's cars, or none.</param>
    public Solver(
        FlexibilitySet set,
        MeritOrder guess,
        SolveOptions options,
        ReadOnlySpan<ReadOnlyMemory<Run>> previous = default
    )
    {
        Flow = new(new(set, guess.Periods), options.Tolerance.Millijoules);
        Router = new(Flow, guess.PeriodOrder());
        Start(previous);
        InitialFlow.Run(Router, guess, isRepair: IsMostlyPlanned(previous));
        var congested = Minimums.Serve(Router);
        _free = Router.AllCars().Without(congested);
        _bottlenecks = new(Flow, Router.Search, congested);
        var fairShares = new FairShares(Router, options.ShareTolerance);
        foreach (var group in new Priorities(Router).Serve(congested))
        {
            if (options.ShareFairly)
            {
                fairShares.Share(group);
            }

            if (group.OutranksOthers)
            {
                _bottlenecks.NameWithin(group, Router);
            }
        }

        Router.Imbalances.ClearCars();
    }

    public Flow Flow { get; }

    public Router Router { get; }

    /// <summary>The cars whose timing can still change the profile. The others fill their bottlenecks in every plan.</summary>
    public Scope FreeCars() => _free.Copy();

    public void MakeCheapest(MeritOrder meritOrder) => Greedy.Run(Router, FreeCars(), meritOrder);

    public Allocation Result()
    {
        return new(
            [
                .. Enumerable
                    .Range(0, Flow.Network.Slots)
                    .Select(slot => new Energy(Flow.Nodes.Load(Network.Root, slot))),
            ],
            ScheduleReader.Read(Flow),
            _bottlenecks.Shortfalls(),
            [
                .. LowerLimits
                    .Misses(Flow)
                    .SelectMany(miss =>
                        Flow.Network.Nodes[miss.Node].Box is { } box
                            ? [new(box, miss.Slot, new(miss.Missing))]
                            : Array.Empty<LowerLimitMiss>()
                    ),
            ]
        );
    }

    private static bool IsMostlyPlanned(ReadOnlySpan<ReadOnlyMemory<Run>> previous)
    {
        var planned = 0;
        foreach (var schedule in previous)
        {
            planned += schedule.IsEmpty ? 0 : 1;
        }

        return 2 * planned > previous.Length;
    }

    private void Start(ReadOnlySpan<ReadOnlyMemory<Run>> previous)
    {
        if (!previous.IsEmpty)
        {
            WarmStart.Run(Flow, previous);
        }

        if (!Flow.Network.HasLowerLimits)
        {
            return;
        }

        Flow.Nodes.RefreshSets();
        LowerLimits.Keep(Router);
        if (!previous.IsEmpty && Missing(Flow) > 0)
        {
            // Previous schedules may fill the capacity that a lower limit needs. If so, the limit goes first.
            var fresh = new Flow(Flow.Network, Flow.Tolerance);
            fresh.Nodes.RefreshSets();
            LowerLimits.Keep(new(fresh, []));
            if (Missing(fresh) < Missing(Flow) - Flow.Tolerance)
            {
                Flow.CopyFrom(fresh);
                WarmStart.Run(Flow, previous);
            }
        }

        static double Missing(Flow flow) => LowerLimits.Misses(flow).Sum(miss => (double)miss.Missing);
    }
}
