using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>Reads a car's runs slot by slot.</summary>
internal static class CarRuns
{
    public static Power PowerIn(this ReadOnlyMemory<Run> runs, int slot)
    {
        foreach (var run in runs.Span)
        {
            if (run.FirstSlot <= slot && slot < run.EndSlot)
            {
                return run.Power;
            }
        }

        return Power.Zero;
    }

    public static IEnumerable<int> SlotsBelowFullPower(this Car car, ReadOnlyMemory<Run> runs) =>
        Enumerable.Range(car.FirstSlot, car.EndSlot - car.FirstSlot).Where(slot => runs.PowerIn(slot) < car.MaxPower);
}
