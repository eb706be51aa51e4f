namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>Keeps a socket open to a charger's back office for as long as the charger is connected.</summary>
/// <param name="chargersPassword">What the charger gave us.</param>
internal sealed class BackOfficeLink(RelayedCharger charger, byte[] chargersPassword)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(1);

    private readonly TaskCompletionSource _hasTried = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile BackOfficeSocket? _socket;

    /// <summary>Null while the back office is away.</summary>
    public BackOfficeSocket? Socket => _socket is { Lost.IsCompleted: false } socket ? socket : null;

    /// <summary>Completes once the first attempt to connect has succeeded or failed.</summary>
    public Task HasTried => _hasTried.Task;

    /// <summary>A pause that doubles with each failure. It varies, so that chargers do not call together.</summary>
    public static TimeSpan PauseAfter(int failures)
    {
        var seconds = Math.Min(FirstPause.TotalSeconds * Math.Pow(2, failures - 1), LongestPause.TotalSeconds);
        return TimeSpan.FromSeconds(seconds * (1 - (Random.Shared.NextDouble() / 2)));
    }

    /// <summary>Runs until the charger has a newer connection.</summary>
    /// <param name="jobs">Run side by side on each socket. Each must end once that is lost.</param>
    public async Task RunAsync(Func<BackOfficeSocket, Task>[] jobs, CancellationToken cancellation)
    {
        var failures = 0;
        while (await IsNewestAsync(cancellation))
        {
            var since = charger.Time.Now();
            if (await ConnectAsync(cancellation) is { } socket)
            {
                await ServeAsync(socket, jobs, cancellation);
                failures = charger.Time.Now() - since > LongestPause ? 0 : failures;
                await ReportLossAsync(isRepeated: failures > 2, cancellation);
            }

            await Task.Delay(PauseAfter(++failures), charger.Time, cancellation);
        }
    }

    // A dead socket in another process must not take the back office from the charger's live one.
    private async Task<bool> IsNewestAsync(CancellationToken cancellation) =>
        (await charger.Stations.ViewAsync(charger.Id, cancellation)).Station.ConnectionId == charger.Link.Id;

    private async Task<BackOfficeSocket?> ConnectAsync(CancellationToken cancellation)
    {
        try
        {
            if (charger.Settings is not { Url: { } url } settings)
            {
                var trouble =
                    $"The back office {charger.Upstream} is not under Ocpp:Upstreams, so no tag can be checked.";
                await charger.RaiseAsync(RelayedCharger.UnknownAlert, trouble, cancellation);
                return null;
            }

            var password = settings.PasswordFor(charger.Id, chargersPassword);
            _socket = await BackOfficeSocket.ConnectAsync(url, charger, password, cancellation);
            charger.Log.Relayed(charger.Id, charger.Upstream);
            return _socket;
        }
        catch (BackOfficeException refusal) when (refusal.IsRefusal)
        {
            var trouble = $"The back office {charger.Upstream} turns it away. {refusal.Message}";
            await charger.RaiseAsync(RelayedCharger.UnreachableAlert, trouble, cancellation);
            return null;
        }
        catch (BackOfficeException failure)
        {
            await ReportAwayAsync(failure.Message, cancellation);
            return null;
        }
        finally
        {
            _hasTried.TrySetResult();
        }
    }

    private async Task ServeAsync(
        BackOfficeSocket socket,
        Func<BackOfficeSocket, Task>[] jobs,
        CancellationToken cancellation
    )
    {
        var running = Array.ConvertAll(jobs, job => job(socket));
        Task ended = Task.WhenAny([socket.Lost, .. running]);
        await ended.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _socket = null;
        await socket.DisposeAsync();
        await Task.WhenAll(running);
        cancellation.ThrowIfCancellationRequested();
    }

    private Task ReportLossAsync(bool isRepeated, CancellationToken cancellation)
    {
        if (isRepeated)
        {
            return ReportAwayAsync("It keeps closing its sockets, or does not answer on them.", cancellation);
        }

        charger.Log.Remark(charger.Id, $"The socket to the back office {charger.Upstream} is lost.");
        return Task.CompletedTask;
    }

    // The alert names no charger, so that one outage makes one alert.
    private Task ReportAwayAsync(string cause, CancellationToken cancellation)
    {
        var detail = $"The back office {charger.Upstream} is away, and its chargers' messages are kept. {cause}";
        charger.Log.Remark(charger.Id, detail);
        return charger.Alerts.RaiseAsync(RelayedCharger.UnreachableAlert, detail, null, null, cancellation);
    }
}
