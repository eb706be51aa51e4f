namespace Aggregator.Flexibility.Engine;

/// <summary>Gives as much of the cars' minimum energy as the limits allow.</summary>
/// <remarks>
/// That is one maximum flow, from the cars that are short to all periods. What those cars still reach afterwards is the
/// source side of a minimum cut: the congested part of the network.
/// </remarks>
internal static class Minimums
{
    /// <returns>
    /// The cars that are short, with all that compete with them. Every way from these to the root is full.
    /// </returns>
    public static Scope Serve(Router router)
    {
        var imbalances = router.Imbalances.SetCars();
        for (var car = router.Flow.Part.FirstCar; car < router.Flow.Part.EndCar; car++)
        {
            imbalances[car] = router.Flow.BelowMinimum(car);
        }

        var congested = router.AllCars();
        router.Imbalances.AllPeriodsTowards(Network.Unlimited);
        router.Route(congested);
        router.Imbalances.ClearPeriods();
        return congested;
    }
}
