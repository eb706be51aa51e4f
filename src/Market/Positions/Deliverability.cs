using System.Globalization;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning;

namespace Aggregator.Market;

/// <summary>Times in which a position asks for more than any plan can take, or for less than every plan must.</summary>
/// <param name="Periods">In order, with neighbours merged.</param>
/// <param name="Asked">The position's energy in them.</param>
/// <param name="Bound">The most, or the least, that the fleet can take in them together.</param>
public sealed record DeviationProof(
    IReadOnlyList<(DateTimeOffset Start, DateTimeOffset End)> Periods,
    Energy Asked,
    Energy Bound
)
{
    public bool IsTooMuch => Asked > Bound;

    public string Reason =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"These periods together ask for {Asked.KilowattHours:0.###} kWh, but {Obstacle} {Bound.KilowattHours:0.###} kWh in them."
        );

    private string Obstacle =>
        IsTooMuch ? "the cars and feeders can take at most" : "the drivers and lower limits need at least";
}

/// <summary>How near a fleet can come to a position once drivers and limits are served.</summary>
/// <param name="Deviation">The least sum over the slots of the absolute difference.</param>
/// <param name="Proofs">At most one for too much and one for too little. They share no slot, and their gaps add up to the deviation.</param>
/// <param name="Nearest">A deliverable profile that has this deviation, over the times that the position covers.</param>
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
        var (grid, unsteered) = (fleet.Grid, fleet.FixedEnergy());
        var set = fleet.Set.Attainable();
        var asked = Positions.Targets(input, grid, unsteered);
        var profile = set.Cheapest(
            fleet.Prices,
            new() { Position = Positions.ForEngine(asked), ShareFairly = false }
        ).Profile;
        var nearest = asked.ConvertAll(target => target with { Energy = Total(profile, SlotsOf(target)) });
        var pairs = asked
            .Zip(nearest, (target, taken) => (Target: target, Lack: (target.Energy - taken.Energy).Millijoules))
            .ToList();
        var (lack, excess) = (pairs.Sum(pair => Math.Max(0, pair.Lack)), pairs.Sum(pair => Math.Max(0, -pair.Lack)));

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
            if (set.Check([.. targets]).Violation is { } violation)
            {
                var slots = violation.Slots.ToHashSet();
                var position = new Energy(
                    asked.Where(target => slots.Contains(target.FirstSlot)).Sum(target => target.Energy.Millijoules)
                );
                var starts = violation.Slots.Where(slot => !slots.Contains(slot - 1)).Select(grid.Start);
                var ends = violation.Slots.Where(slot => !slots.Contains(slot + 1)).Select(grid.End);
                proofs.Add(
                    new(
                        [.. starts.Zip(ends)],
                        position + Total(unsteered, slots),
                        violation.Bound + Total(unsteered, slots)
                    )
                );
            }
        }

        PowerPeriod MeanOver(Target taken)
        {
            var (start, end) = (grid.Start(taken.FirstSlot), grid.End(taken.EndSlot - 1));
            return new(start, end, (taken.Energy + Total(unsteered, SlotsOf(taken))) / (end - start));
        }
    }

    private static IEnumerable<int> SlotsOf(Target target) =>
        Enumerable.Range(target.FirstSlot, target.EndSlot - target.FirstSlot);

    private static Energy Total(IReadOnlyList<Energy> energies, IEnumerable<int> slots) =>
        new(slots.Sum(slot => energies[slot].Millijoules));
}
