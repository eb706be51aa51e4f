using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Aggregator.TestSupport;

/// <summary>Waits for a condition. The time-out is generous, because it is only ever reached by a test that fails.</summary>
public static class Wait
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static async Task UntilAsync(
        Func<Task<bool>> condition,
        [CallerArgumentExpression(nameof(condition))] string what = ""
    )
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            if (waited.Elapsed > Patience)
            {
                throw new TimeoutException($"Still not so after {Patience}: {what}");
            }

            await Task.Delay(TimeSpan.FromMilliseconds(Math.Clamp(waited.ElapsedMilliseconds / 10, 20, 250)));
        }
    }

    public static Task UntilAsync(
        Func<bool> condition,
        [CallerArgumentExpression(nameof(condition))] string what = ""
    ) => UntilAsync(() => Task.FromResult(condition()), what);
}
