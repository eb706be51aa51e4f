namespace Aggregator.Flexibility.Engine;

/// <summary>
/// A node with all that is below it. A large network is cut into such branches below its root: each is small enough for
/// a core's cache, and a thread can work on it alone.
/// </summary>
internal readonly record struct Branch(int Top, int EndNode, int FirstCar, int EndCar)
{
    /// <summary>Fixed, not taken from the machine, so that every machine gives the same plan.</summary>
    public const int LeastCars = 1000;

    public int NodeCount => EndNode - Top;
}
