namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The excesses and deficits that a step asks the <see cref="Router"/> to even out, in millijoules. A positive value
/// asks for more energy, and a negative one for less.
/// </summary>
/// <remarks>
/// Energy flows from cars to periods. So a car that asks for more and a period that asks for less have an excess, and
/// are sources. A car that asks for less and a period that asks for more have a deficit, and are sinks. Routing brings
/// the values towards zero.
/// </remarks>
internal sealed class Imbalances(Flow flow, long[] cars)
{
    public long[] Cars { get; } = cars;

    /// <summary>False while all cars keep their totals, whatever <see cref="Cars"/> still holds.</summary>
    public bool HasCarImbalances { get; private set; }

    public long[] Periods { get; } = new long[flow.Network.Periods.Count];

    public bool AnyPeriodWantsMore => Periods.AsSpan().ContainsAnyInRange(1, long.MaxValue);

    /// <summary>The imbalances of the cars, for a caller that sets those of its whole scope.</summary>
    public long[] SetCars()
    {
        HasCarImbalances = true;
        return Cars;
    }

    /// <summary>Every car of the scope asks to be filled up to its maximum energy.</summary>
    public void CarsTakeAll(Scope scope)
    {
        var imbalances = SetCars();
        foreach (var car in scope)
        {
            imbalances[car] = flow.BelowMaximum(car);
        }
    }

    /// <summary>Every car of the scope offers what it holds above its minimum energy.</summary>
    public void CarsGiveBack(Scope scope)
    {
        var any = 0L;
        foreach (var car in scope)
        {
            var imbalance = Math.Min(0, flow.BelowMinimum(car));
            Cars[car] = imbalance;
            any |= imbalance;
        }

        HasCarImbalances = any != 0;
    }

    public void ClearCars() => HasCarImbalances = false;

    public void ClearPeriods() => Array.Clear(Periods);

    /// <summary>A period asks to get as near to a load as the root's own bounds allow.</summary>
    public void PeriodTowards(int period, long load)
    {
        var residual = 0L;
        var surplus = 0L;
        for (var slot = flow.Network.Periods.First(period); slot < flow.Network.Periods.End(period); slot++)
        {
            residual = Math.Min(Network.Unlimited, residual + flow.Nodes.Residual(flow.Part.Top, slot));
            surplus += Math.Max(0, flow.Nodes.Surplus(flow.Part.Top, slot));
        }

        var imbalance = Math.Clamp(load - flow.Load(period), -surplus, residual);
        Periods[period] = Math.Abs(imbalance) > flow.Tolerance ? imbalance : 0;
    }

    public void AllPeriodsTowards(long load)
    {
        for (var period = 0; period < Periods.Length; period++)
        {
            PeriodTowards(period, load);
        }
    }
}
