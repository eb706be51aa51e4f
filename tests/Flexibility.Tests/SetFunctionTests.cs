namespace Aggregator.Flexibility.Tests;

public class SetFunctionTests
{
    [Fact]
    public void P_and_b_equal_the_formulas_and_a_linear_program_on_every_subset() =>
        Cases.Check(
            700,
            seed =>
            {
                var of = new Case(seed, maxSlots: 5, maxCars: 5, maxNodes: 4);
                var formulas = Formulas.Sum(of, of.Children(-1).Select(root => Formulas.OfNode(of, root)));
                using var program = new LinearProgram(of);
                var isEmpty = program.SettleShortfall() is not < 1e-6;
                Assert.Equal(isEmpty, formulas.IsEmpty);
                Assert.Equal(isEmpty, of.Set.WhyEmpty() is not null);
                if (isEmpty)
                {
                    Assert.Contains(
                        of.Set.WhyEmpty().ToString(),
                        Assert.Throws<InvalidOperationException>(() => of.Set.Most(0)).Message
                    );
                    return false;
                }

                for (var subset = 0; subset < 1 << of.Slots.Length; subset++)
                {
                    var slots = of.Slots.Where(slot => ((subset >> slot) & 1) == 1).ToArray();
                    Assert.Equal(formulas.P[subset], Case.UnitsOf(of.Set.Least(slots)));
                    Assert.Equal(formulas.B[subset], Case.UnitsOf(of.Set.Most(slots)));
                    Assert.Equal(formulas.P[subset], program.Least(program.Load(slots)).Value, 1e-6);
                    Assert.Equal(formulas.B[subset], program.Most(program.Load(slots)).Value, 1e-6);
                }

                return true;
            },
            atLeast: 250
        );

    [Fact]
    public void Targets_are_split_exactly_or_refused_with_a_true_proof() =>
        Cases.Check(
            2500,
            seed =>
            {
                var of = new Case(seed);
                if (of.Set.WhyEmpty() is not null)
                {
                    return false;
                }

                // Near a vertex, so that both answers are common.
                var near = of.Set.Cheapest(of.Prices).Profile;
                var edges = seed % 2 == 0 ? of.RandomEdges() : [.. of.Slots, of.Slots.Length];
                Target[] targets =
                [
                    .. edges
                        .Zip(edges.Skip(1), (first, end) =>
                            new Target(
                                first,
                                end,
                                Case.Units(of.Random.Next(4) == 0 ? of.Random.Next(-1, 2) : 0)
                                    + new Energy(of.Slots[first..end].Sum(slot => near[slot].Millijoules))
                            )
                        )
                        .Where(_ => seed % 4 > 0 || of.Random.Next(4) > 0),
                ];

                var answer = of.Set.Check(targets);

                if (answer.IsMember)
                {
                    var split = new Outcome(of, answer.Split);
                    Assert.Empty(answer.Split.Shortfalls);
                    Assert.Empty(answer.Split.LowerLimitMisses);
                    Assert.All(targets, target =>
                        Assert.Equal(
                            Case.UnitsOf(target.Energy),
                            split.Load(of.Slots[target.FirstSlot..target.EndSlot]),
                            Outcome.Slack
                        )
                    );
                    return true;
                }

                var proof = answer.Violation;
                using var program = new LinearProgram(of);
                program.SettleShortfall();
                var within = targets.Where(target => proof.Slots.Contains(target.FirstSlot)).ToArray();
                Assert.Equal(within.SelectMany(target => of.Slots[target.FirstSlot..target.EndSlot]), proof.Slots);
                Assert.Equal(within.Sum(target => target.Energy.Millijoules), proof.Asked.Millijoules);
                Assert.NotEqual(proof.Asked, proof.Bound);
                Assert.Equal(
                    (
                        proof.IsTooMuch
                            ? program.Most(program.Load(proof.Slots))
                            : program.Least(program.Load(proof.Slots))
                    ).Value,
                    Case.UnitsOf(proof.Bound),
                    1e-6
                );
                return true;
            },
            atLeast: 600
        );

    [Fact]
    public void The_attainable_set_is_not_empty_and_has_the_same_optimum() =>
        Cases.Check(
            1000,
            seed =>
            {
                var of = new Case(seed);
                var attainable = of.Set.Attainable();
                Assert.Null(attainable.WhyEmpty());
                Assert.Equal(
                    of.Set.Cars.Select(car => car with { MinEnergy = default }),
                    attainable.Cars.Select(car => car with { MinEnergy = default })
                );
                Assert.Equal(Cost(of.Set), Cost(attainable), Outcome.Slack);
                return !ReferenceEquals(attainable, of.Set);

                double Cost(FlexibilitySet set) =>
                    set.Cheapest(of.Prices)
                        .Profile.Select((energy, slot) => Case.UnitsOf(energy) * of.Prices[slot])
                        .Sum();
            },
            atLeast: 300
        );

    /// <summary>p and b by their definitions, for every subset of the slots as a bit mask.</summary>
    private sealed record Formulas(double[] P, double[] B, bool IsEmpty)
    {
        public static Formulas Sum(Case of, IEnumerable<Formulas> parts) =>
            parts.Aggregate(new Formulas(Table(of, _ => 0), Table(of, _ => 0), false), (sum, part) =>
                new(
                    Table(of, a => sum.P[a] + part.P[a]),
                    Table(of, a => sum.B[a] + part.B[a]),
                    sum.IsEmpty || part.IsEmpty
                )
            );

        public static Formulas OfNode(Case of, int node)
        {
            var (p, b, isEmpty) = Sum(
                of,
                [
                    .. of.Cars.Where(car => car.Node == node).Select(car => OfCar(of, car.Car)),
                    .. of.Children(node).Select(child => OfNode(of, child)),
                ]
            );
            var (l, u) = (Additive(of, slot => of.Lower(node, slot)), Additive(of, slot => of.Upper(node, slot)));
            var all = Enumerable.Range(0, p.Length).ToArray();
            return new(
                Table(of, a => all.Max(x => p[x] - u[x & ~a] + l[a & ~x])),
                Table(of, a => all.Min(x => b[x] - l[x & ~a] + u[a & ~x])),
                isEmpty || all.Any(x => l[x] > u[x] || l[x] > b[x] || p[x] > u[x])
            );
        }

        private static Formulas OfCar(Case of, Car car)
        {
            var m = Additive(of, slot =>
                slot >= car.FirstSlot && slot < car.EndSlot ? car.MaxPower.Kilowatts * of.Quarters[slot] : 0
            );
            var (lo, hi) = (Case.UnitsOf(car.MinEnergy), Case.UnitsOf(car.MaxEnergy));
            return new(
                Table(of, a => Math.Max(0, lo - (m[^1] - m[a]))),
                Table(of, a => Math.Min(hi, m[a])),
                lo > m[^1]
            );
        }

        private static double[] Additive(Case of, Func<int, double> value) =>
            Table(of, a => of.Slots.Where(slot => ((a >> slot) & 1) == 1).Sum(value));

        private static double[] Table(Case of, Func<int, double> value) =>
            [.. Enumerable.Range(0, 1 << of.Slots.Length).Select(value)];
    }
}
