namespace Aggregator.Flexibility.Tests;

/// <summary>An allocation read back from its schedules alone, in units. Making one asserts that it keeps every hard rule.</summary>
internal sealed class Outcome
{
    // Powers are rounded down to a milliwatt.
    public const double Slack = 2e-4;

    private readonly Case _case;
    private readonly double[,] _cells;

    public Outcome(Case of, Allocation allocation)
    {
        _case = of;
        _cells = new double[of.Cars.Count, of.Slots.Length];
        Assert.Equal(of.Cars.Select(car => car.Car), of.IndexInSet.Select(index => of.Set.Cars[index]));
        foreach (var (index, (car, _)) in of.Cars.Index())
        {
            var from = car.FirstSlot;
            foreach (var run in allocation.Schedules[of.IndexInSet[index]].Span)
            {
                Assert.True(from <= run.FirstSlot && run.FirstSlot < run.EndSlot && run.EndSlot <= car.EndSlot);
                Assert.InRange(run.Power.Milliwatts, 1, car.MaxPower.Milliwatts);
                for (from = run.FirstSlot; from < run.EndSlot; from++)
                {
                    _cells[index, from] = run.Power.Kilowatts * of.Quarters[from];
                }
            }

            Assert.InRange(Total(index), 0, Case.UnitsOf(car.MaxEnergy) + 1e-9);
            Assert.Equal(
                Missing(index),
                Case.UnitsOf(
                    allocation.Shortfalls.SingleOrDefault(shortfall => shortfall.Car == of.IndexInSet[index]).Missing
                ),
                Slack
            );
        }

        foreach (var slot in of.Slots)
        {
            Assert.Equal(Load([slot]), Case.UnitsOf(allocation.Profile[slot]), Slack);
            foreach (var (node, box) in of.Boxes.Index())
            {
                Assert.InRange(Through(node, slot), 0, of.Upper(node, slot) + 1e-9);
                var reported = allocation
                    .LowerLimitMisses.SingleOrDefault(miss => miss.Box == box && miss.Slot == slot)
                    .Missing;
                Assert.Equal(Math.Max(0, of.Lower(node, slot) - Through(node, slot)), Case.UnitsOf(reported), Slack);
            }
        }
    }

    public double Cost => _case.Slots.Sum(slot => Load([slot]) * _case.Prices[slot]);

    public double Total(int car) => _case.Slots.Sum(slot => _cells[car, slot]);

    public double Missing(int car) => Math.Max(0, Case.UnitsOf(_case.Cars[car].Car.MinEnergy) - Total(car));

    public double Shortfall(Func<Car, bool> of = null) =>
        _case.Cars.Index().Where(car => of?.Invoke(car.Item.Car) ?? true).Sum(car => Missing(car.Index));

    public double Load(IEnumerable<int> slots) =>
        slots.Sum(slot => Enumerable.Range(0, _case.Cars.Count).Sum(car => _cells[car, slot]));

    public double Through(int node, int slot) =>
        _case.Cars.Index().Where(car => _case.IsBelow(car.Item.Node, node)).Sum(car => _cells[car.Index, slot]);

    /// <summary>The lower limits, lowered to what this outcome keeps.</summary>
    public double KeptLower(int node, int slot) =>
        Math.Min(_case.Lower(node, slot), Math.Round(Through(node, slot), 3));
}
