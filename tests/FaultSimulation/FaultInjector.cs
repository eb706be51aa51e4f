namespace Aggregator.FaultSimulation;

/// <summary>
/// The clock, the dice and the network of one run. Each run draws its own rates, so that some have one fault in plenty and no other.
/// Faults stop at <see cref="CalmFrom"/>, and from then on nothing takes any time.
/// </summary>
public sealed class Weather
{
    public static readonly DateTimeOffset Start = new(2026, 1, 15, 17, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeOffset CalmFrom = Start.AddMinutes(40);

    /// <summary>Long enough after the calm for the latest message and the longest back-off.</summary>
    public static readonly DateTimeOffset End = CalmFrom.AddMinutes(12);

    private readonly PriorityQueue<Action, (DateTimeOffset At, long Turn)> events = new();
    private readonly (double Loss, double Lateness, double Repeats, double Crashes) rates;
    private long turns;

    public Weather(int seed)
    {
        Random = new(seed);
        rates = (Pick(0, 0.05, 0.3), Pick(0, 0.05, 0.3), Pick(0, 0.2), Pick(0, 0.005, 0.03));
    }

    public Random Random { get; }

    public DateTimeOffset Now { get; private set; } = Start;

    public bool IsCalm => Now >= CalmFrom;

    public T Pick<T>(params ReadOnlySpan<T> choices) => choices[Random.Next(choices.Length)];

    public TimeSpan UpTo(double seconds) =>
        IsCalm ? TimeSpan.Zero : TimeSpan.FromMilliseconds(Random.Next((int)(seconds * 1000)));

    public bool Happens(double chance) => !IsCalm && Random.NextDouble() < chance;

    public bool Crashes() => Happens(rates.Crashes);

    public bool Loses() => Happens(rates.Loss);

    public void At(DateTimeOffset time, Action action) => events.Enqueue(action, (time > Now ? time : Now, turns++));

    /// <summary>Delivers at least once. Messages overtake each other because their delays differ.</summary>
    public void Send(Action deliver)
    {
        do
        {
            At(Now + UpTo(Happens(rates.Lateness) ? 120 : 1), deliver);
        } while (Happens(rates.Repeats));
    }

    public void SendOrLose(Action deliver)
    {
        if (!Loses())
        {
            Send(deliver);
        }
    }

    public void RunToEnd()
    {
        for (var atOnce = 0; events.TryDequeue(out var action, out var due) && due.At <= End; action())
        {
            (atOnce, Now) = (due.At == Now ? atOnce + 1 : 0, due.At);
            if (atOnce > 100_000)
            {
                throw new SafetyViolationException($"The workers never come to rest at {Now:T}.");
            }
        }

        Now = End;
    }
}
