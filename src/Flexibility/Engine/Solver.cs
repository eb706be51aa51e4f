namespace Aggregator.Flexibility.Engine;

/// <summary>One solve of one network. This is the place to start reading the engine.</summary>
/// <remarks>
/// <para>
/// A set of cars under nested limits is a flow network (<see cref="Network"/>), and a plan is a flow in it. Each rule
/// of a plan is one step. A step says which cars and periods want more or less (<see cref="Imbalances"/>), and the
/// <see cref="Router"/> moves a maximum flow between them. No step undoes what an earlier one settled.
/// </para>
/// <para>
/// The constructor settles all that outranks the objective: upper limits, <see cref="LowerLimits"/>,
/// <see cref="Minimums"/>, <see cref="Priorities"/> and <see cref="FairShares"/>. What is left to choose is when the
/// cars outside the congested part charge, which <see cref="Greedy"/> does by price.
/// </para>
/// </remarks>
internal sealed class Solver
{
    private readonly Scope _free;
    private readonly Bottlenecks _bottlenecks;

    /// <param name="set">The set to solve.</param>
    /// <param name="startOrder">The order in which the initial flow fills the slots.</param>
    /// <param name="options">Tolerances and fairness.</param>
    /// <param name="previous">A schedule for each of the set's cars, or none.</param>
    public Solver(
        FlexibilitySet set,
        MeritOrder startOrder,
        SolveOptions options,
        ReadOnlySpan<ReadOnlyMemory<Run>> previous = default
    )
    {
        Flow = new(new Network(set, startOrder.Periods), options.Tolerance.Millijoules);
        Router = new(Flow, startOrder.PeriodOrder());
        Start(previous);
        InitialFlow.Run(Router, startOrder, isRepair: IsMostlyPlanned(previous));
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

    /// <summary>
    /// The cars whose timing can still change the profile. The others fill their bottlenecks in every plan.
    /// </summary>
    public Scope FreeCars() => _free.Copy();

    public void MakeCheapest(MeritOrder meritOrder) => Greedy.Run(Router, FreeCars(), meritOrder);

    public Allocation Result()
    {
        var profile = new Energy[Flow.Network.Slots];
        for (var slot = 0; slot < profile.Length; slot++)
        {
            profile[slot] = new(Flow.Nodes.Load(Network.Root, slot));
        }

        List<LowerLimitMiss> misses = [];
        foreach (var miss in LowerLimits.Deficits(Flow))
        {
            if (Flow.Network.Nodes[miss.Node].Box is { } box)
            {
                misses.Add(new(box, miss.Slot, new(miss.Missing)));
            }
        }

        return new(profile, ScheduleReader.Read(Flow), _bottlenecks.Shortfalls(), misses);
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

        static double Missing(Flow flow) => LowerLimits.Deficits(flow).Sum(miss => (double)miss.Missing);
    }
}
