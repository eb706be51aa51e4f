namespace Aggregator.Flexibility.Engine;

/// <summary>Gives as much of the cars' minimum energy as the limits allow, real cars before expected ones.</summary>
internal static class Minimums
{
    /// <returns>The cars that are short, with all that compete with them. Every way from these to the root is full.</returns>
    public static Scope Serve(Router router)
    {
        var wishes = router.Wishes.SetCars();
        for (var car = router.Flow.Part.FirstCar; car < router.Flow.Part.EndCar; car++)
        {
            wishes[car] = router.Flow.BelowMinimum(car);
        }

        var congested = router.AllCars();
        router.Wishes.AllPeriodsTowards(Network.Unlimited);
        router.Route(congested);
        router.Wishes.PeriodsKeep();
        return congested;
    }

    /// <returns>The real cars that are still short, with all that compete with them.</returns>
    public static Scope PutRealCarsFirst(Router router, Scope congested)
    {
        var (flow, anyExpected) = (router.Flow, false);
        foreach (var car in congested)
        {
            var isExpected = flow.Network.Cars[car].IsExpected;
            router.Wishes.SetCars()[car] = isExpected ? -flow.Cars.Totals[car] : flow.BelowMinimum(car);
            anyExpected |= isExpected;
        }

        var real = congested.Copy();
        if (anyExpected)
        {
            router.Route(real);
        }

        return real;
    }
}
