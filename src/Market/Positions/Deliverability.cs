using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning;

namespace Aggregator.Market;

/// <summary>How near a fleet can come to a position once drivers and limits are served.</summary>
/// <remarks>
/// One solve that follows the position gives the nearest profile. Where that falls short of the position or exceeds it,
/// a membership check gives the minimum cut that proves it, at one more solve for each direction.
/// </remarks>
/// <param name="Deviation">The least sum over the slots of the absolute difference.</param>
/// <param name="Proofs">
/// At most one for too much and one for too little. They share no slot, and their gaps add up to the deviation.
/// </param>
/// <param name="Nearest">
/// A deliverable profile that has this deviation, over the times that the position covers.
/// </param>
public sealed record Deliverability(
    Energy Deviation,
    IReadOnlyList<DeviationProof> Proofs,
    IReadOnlyList<PowerPeriod> Nearest
)
{
    /// <summary>A deviation within this comes from rounding in a file or a message.</summary>
    public static readonly Energy Tolerance = Energy.FromKilowattHours(0.001);

    /// <summary>So small that taking it off every slot of a month leaves most of <see cref="Tolerance"/>.</summary>
    private static readonly Energy Epsilon = new(100);

    public bool IsDeliverable => Proofs.Count == 0;

    public static Deliverability Of(PlanInput input)
    {
        var fleet = Fleet.Of(input);
        var grid = fleet.Grid;
        var unsteered = fleet.FixedEnergy();
        var set = fleet.Set.Attainable();
        var asked = fleet.Objective.Targets.ToList();
        var profile = fleet.Objective.Cheapest(set, asked, new() { ShareFairly = false }).Profile;
        var nearest = asked.ConvertAll(target => target with { Energy = Total(profile, SlotsOf(target)) });
        var gaps = asked.Zip(nearest, (target, taken) => (target.Energy - taken.Energy).Millijoules).ToList();
        var lack = gaps.Sum(gap => Math.Max(0, gap));
        var excess = gaps.Sum(gap => Math.Max(0, -gap));

        List<DeviationProof> proofs = [];
        if (lack > Tolerance.Millijoules)
        {
            // The epsilon drops the slots that are merely full, and leaves those that the proof needs.
            Prove(asked.Select(target => target with { Energy = target.Energy - Epsilon }));
        }

        if (excess > Tolerance.Millijoules)
        {
            Prove(asked.Zip(nearest, (target, taken) => target.Energy < taken.Energy ? target : taken));
        }

        return new(new(lack + excess), proofs, nearest.ConvertAll(MeanOver));

        void Prove(IEnumerable<Target> targets)
        {
            if (set.Check([.. targets]).Violation is not { } violation)
            {
                return;
            }

            var slots = violation.Slots.ToHashSet();
            var violated = asked.Where(target => slots.Contains(target.FirstSlot));
            var position = new Energy(violated.Sum(target => target.Energy.Millijoules));
            var starts = violation.Slots.Where(slot => !slots.Contains(slot - 1)).Select(grid.Start);
            var ends = violation.Slots.Where(slot => !slots.Contains(slot + 1)).Select(grid.End);
            var others = Total(unsteered, slots);
            proofs.Add(new([.. starts.Zip(ends)], position + others, violation.Bound + others));
        }

        PowerPeriod MeanOver(Target taken)
        {
            var start = grid.Start(taken.FirstSlot);
            var end = grid.End(taken.EndSlot - 1);
            return new(start, end, (taken.Energy + Total(unsteered, SlotsOf(taken))) / (end - start));
        }
    }

    private static IEnumerable<int> SlotsOf(Target target) =>
        Enumerable.Range(target.FirstSlot, target.EndSlot - target.FirstSlot);

    private static Energy Total(IReadOnlyList<Energy> energies, IEnumerable<int> slots) =>
        new(slots.Sum(slot => energies[slot].Millijoules));
}
