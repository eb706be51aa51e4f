using Aggregator.Domain;
using Aggregator.Planning;
using static Aggregator.Market.Tests.Given;

namespace Aggregator.Market.Tests;

public sealed class PositionTests
{
    [Fact]
    public void A_profile_within_the_envelope_can_be_out_of_reach_in_both_directions()
    {
        // One car has 2 kWh for the first two slots and another needs 2 kWh in the last two. Each slot alone allows 0 to 8 kW.
        PlanInput input = new(
            [Root("fuse", 8)],
            [Car("fuse", 0, 30, 8, 2), Car("fuse", 30, 60, 8, 2)],
            QuarterPrices(1, 1, 1, 1)
        );

        var reach = Deliverability.Of(input with { Position = Position(Noon, 6, 6, 1, 1) });

        Assert.Equal(Kwh(2.5), reach.Deviation);
        Assert.Equal(
            [((Noon, At(30)), Kwh(3), Kwh(2)), ((At(30), At(60)), Kwh(0.5), Kwh(2))],
            reach.Proofs.Select(proof => (proof.Periods.Single(), proof.Asked, proof.Bound))
        );
        Assert.Equal(
            "These periods together ask for 3 kWh, but the cars and feeders can take at most 2 kWh in them.",
            reach.Proofs[0].Reason
        );
    }

    [Fact]
    public void A_proof_leaves_out_the_slots_that_are_merely_full()
    {
        PlanInput input = new([Root("fuse", 8)], [Car("fuse", 0, 45, 11, 0, 50)], QuarterPrices(1, 1, 1));

        var proof = Assert.Single(Deliverability.Of(input with { Position = Position(Noon, 8, 9, 8) }).Proofs);

        Assert.Equal([(At(15), At(30))], proof.Periods);
    }

    [Fact]
    public void The_deviation_equals_a_linear_programs_and_its_proofs_hold() =>
        SmallCases.Check(400, (input, program, random) =>
        {
            var (powerKw, held) = RandomPosition(input, random);
            var least = program.Deviation(powerKw);

            var reach = Deliverability.Of(held);
            var plan = Planner.Plan(held);

            Assert.Equal(least, reach.Deviation.KilowattHours, WattHour);
            Assert.Equal(
                least,
                held.Position.Sum(period => Math.Abs(period.Energy.KilowattHours - plan.KwhIn(period))),
                WattHour
            );
            Assert.Equal(
                least,
                reach.Proofs.Sum(proof => Math.Abs((proof.Asked - proof.Bound).KilowattHours)),
                3 * WattHour
            );
            Assert.True(Deliverability.Of(input with { Position = reach.Nearest }).IsDeliverable);
            foreach (var proof in reach.Proofs)
            {
                var slots = proof
                    .Periods.SelectMany(period =>
                        new MarketSlots(Noon, powerKw.Length).Pieces(period.Start, period.End)
                    )
                    .Select(piece => piece.Slot)
                    .ToList();
                Assert.Equal(slots.Sum(slot => powerKw[slot].Value) / 4, proof.Asked.KilowattHours, WattHour);
                Assert.Equal(
                    proof.IsTooMuch ? program.Most(slots) : program.Least(slots),
                    proof.Bound.KilowattHours,
                    WattHour
                );
            }
        });

    [Fact]
    public void Trees_that_each_follow_their_allotment_come_as_near_as_one_plan_for_the_zone() =>
        SmallCases.Check(300, (input, program, random) =>
        {
            var (powerKw, held) = RandomPosition(input, random);

            var parts = Allotment.Of(held);
            var plans = parts.Select(part => Planner.Plan(TreeOf(part.Key) with { Position = part.Value })).ToList();

            foreach (var (index, bought) in held.Position.Index())
            {
                Assert.Equal(bought.Power.Milliwatts, parts.Values.Sum(part => part[index].Power.Milliwatts));
            }

            var deviation = held.Position.Sum(period =>
                Math.Abs(period.Energy.KilowattHours - plans.Sum(plan => plan.KwhIn(period)))
            );
            Assert.Equal(program.Deviation(powerKw), deviation, WattHour);

            PlanInput TreeOf(string root) =>
                input with
                {
                    Feeders = [.. input.Feeders.Where(feeder => RootOf(feeder.Id) == root)],
                    Sessions = [.. input.Sessions.Where(session => RootOf(session.FeederId) == root)],
                };

            string RootOf(string id) =>
                input.Feeders.Single(feeder => feeder.Id == id).ParentId is { } parent ? RootOf(parent) : id;
        });

    [Fact]
    public void An_allotment_stands_while_it_says_the_same_of_the_time_that_is_left()
    {
        var earlier = Position(Noon, 5, 6, 7);

        Assert.True(Allotment.IsCoveredBy([new(At(20), At(30), Kw(6.0004)), earlier[2]], earlier));
        Assert.False(Allotment.IsCoveredBy(Position(Noon, 5, 6, 7.1), earlier));
        Assert.False(Allotment.IsCoveredBy(Position(Noon, 5, 6, 7, 0), earlier));
    }

    [Fact]
    public void The_meter_says_how_much_was_drawn_and_the_setpoints_when()
    {
        var (slots, followed) = (new MarketSlots(Noon, 4), Schedule.Of(Position(Noon, 8, 0, 4, 8)));

        Assert.Equal([2, 0, 1, 2], KwhOf(followed, null));
        Assert.Equal([1, 0, 0.5, 2], KwhOf(followed, new(At(45), Kwh(1.5))));
        Assert.Equal([1, 1, 0, 0], KwhOf(Schedule.Empty, new(At(30), Kwh(2))));

        IEnumerable<double> KwhOf(Schedule setpoints, Reading<Flexibility.Energy>? reading) =>
            slots.Sum(Drawn.By(setpoints, Noon, reading)).Select(energy => energy.KilowattHours);
    }

    private static (double?[] PowerKw, PlanInput Held) RandomPosition(PlanInput input, Random random)
    {
        double?[] powerKw = [.. input.Prices.Select(_ => random.Next(5) == 0 ? (double?)null : random.Next(-1, 20))];
        return (
            powerKw,
            input with
            {
                Position =
                [
                    .. Position(Noon, powerKw.Select(kw => kw ?? 0)).Where((_, slot) => powerKw[slot] is not null),
                ],
            }
        );
    }
}
