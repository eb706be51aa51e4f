namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// Keeps a relay's three streams in order: the charger's calls, the backlog, and the back office's calls. A turn lasts
/// from sending a call to the back office until its answer has had its effect.
/// </summary>
internal sealed class RelayTurns : IDisposable
{
    private readonly SemaphoreSlim _charger = new(1);
    private readonly SemaphoreSlim _backlog = new(1);

    public Task AsChargerAsync(Func<Task> work, CancellationToken cancellation) =>
        InTurnAsync(
            _charger,
            async () =>
            {
                await work();
                return true;
            },
            cancellation
        );

    public Task<bool> AsBacklogAsync(Func<Task<bool>> work, CancellationToken cancellation) =>
        InTurnAsync(_backlog, work, cancellation);

    public Task AfterChargersAsync(CancellationToken cancellation) =>
        AsChargerAsync(() => Task.CompletedTask, cancellation);

    /// <summary>Waits for the turns that are under way, but not for ever: one may be waiting for the caller.</summary>
    public async Task AfterAllAsync(TimeSpan atMost, CancellationToken cancellation)
    {
        foreach (var turn in new[] { _charger, _backlog })
        {
            if (await turn.WaitAsync(atMost, cancellation))
            {
                turn.Release();
            }
        }
    }

    public void Dispose()
    {
        _charger.Dispose();
        _backlog.Dispose();
    }

    private static async Task<bool> InTurnAsync(
        SemaphoreSlim turn,
        Func<Task<bool>> work,
        CancellationToken cancellation
    )
    {
        await turn.WaitAsync(cancellation);
        try
        {
            return await work();
        }
        finally
        {
            turn.Release();
        }
    }
}
