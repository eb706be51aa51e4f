namespace Aggregator.Aggregation.Bids;

public static class OwnThread
{
    /// <summary>
    /// Does long arithmetic off the thread pool, which is left to the setpoints. A shutdown does not wait for it.
    /// </summary>
    public static Task<T> RunAsync<T>(Func<T> compute, CancellationToken cancellation) =>
        Task
            .Factory.StartNew(compute, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .WaitAsync(cancellation);
}
