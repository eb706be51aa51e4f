namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The changes that a step asks of the flow. A car that wants more and a period that wants less are sources; a car that
/// wants less and a period that wants more are sinks. Routing uses the wishes up as it grants them.
/// </summary>
internal sealed class Imbalances(Flow flow, long[] cars)
{
    public long[] Cars { get; } = cars;

    /// <summary>False while all cars keep their totals, whatever <see cref="Cars"/> still holds.</summary>
    public bool HasCarImbalances { get; private set; }

    public long[] Periods { get; } = new long[flow.Network.Periods.Count];

    public bool AnyPeriodWantsMore => Periods.AsSpan().ContainsAnyInRange(1, long.MaxValue);

    /// <summary>The wishes of the cars, for a caller that sets those of its whole scope.</summary>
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
            any |= Cars[car] = Math.Min(0, flow.BelowMinimum(car));
        }

        HasCarImbalances = any != 0;
    }

    public void ClearCars() => HasCarImbalances = false;

    public void ClearPeriods() => Array.Clear(Periods);

    /// <summary>A period asks to get as near to a load as the root's own bounds allow.</summary>
    public void PeriodTowards(int period, long load)
    {
        var (residual, surplus) = (0L, 0L);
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
