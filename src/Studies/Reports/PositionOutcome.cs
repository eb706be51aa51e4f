using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Market;
using Aggregator.Planning;

namespace Aggregator.Studies.Reports;

/// <param name="Proof">The proof that this slot is part of, if any.</param>
public sealed record DeliverySlot(
    DateTimeOffset Start,
    DateTimeOffset End,
    Energy Bought,
    Energy Delivered,
    DeviationProof? Proof
);

/// <summary>Bought against delivered energy, and where they differ, the proof that no plan comes closer.</summary>
public sealed record PositionOutcome(
    IReadOnlyList<DeliverySlot> Slots,
    Energy Deviation,
    IReadOnlyList<DeviationProof> Proofs
)
{
    public static PositionOutcome Of(PlanInput input, Schedule fleet)
    {
        List<DeliverySlot> slots =
        [
            .. Positions
                .Quarters(input)
                .Select(q => new DeliverySlot(q.Start, q.End, q.Energy, fleet.EnergyBetween(q.Start, q.End), null)),
        ];
        var deviation = new Energy(slots.Sum(slot => Math.Abs((slot.Bought - slot.Delivered).Millijoules)));
        var proofs = deviation < Plan.Negligible ? [] : Deliverability.Of(input).Proofs;
        DeviationProof? ProofOf(DeliverySlot slot) =>
            proofs.FirstOrDefault(proof => proof.Periods.Any(p => p.Start < slot.End && slot.Start < p.End));
        return new(slots.ConvertAll(slot => slot with { Proof = ProofOf(slot) }), deviation, proofs);
    }
}
