namespace Aggregator.Flexibility.Engine;

/// <summary>Runs independent pieces of work in parallel.</summary>
internal static class Cores
{
    private static readonly ParallelOptions OneThreadEach = new()
    {
        MaxDegreeOfParallelism = Environment.ProcessorCount,
    };

    public static void For(int count, Action<int> work)
    {
        if (count == 1)
        {
            work(0);
        }
        else
        {
            Parallel.For(0, count, OneThreadEach, work);
        }
    }
}
