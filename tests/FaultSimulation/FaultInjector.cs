namespace Aggregator.FaultSimulation;

/// <summary>
/// The clock, the random numbers and the network of one run. Each run draws its own rates, so that some have one fault
/// in plenty and no other. Faults stop at <see cref="FaultsEnd"/>, and from then on nothing takes any time.
/// </summary>
public sealed class FaultInjector
{
    private const int MostEventsAtOneInstant = 100_000;

    public static readonly DateTimeOffset Start = new(2026, 1, 15, 17, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeOffset FaultsEnd = Start.AddMinutes(40);

    /// <summary>Long enough after the last fault for the latest message and the longest back-off.</summary>
    public static readonly DateTimeOffset End = FaultsEnd.AddMinutes(12);

    private readonly PriorityQueue<Action, (DateTimeOffset At, long Order)> _events = new();
    private readonly double _lossRate;
    private readonly double _delayRate;
    private readonly double _repeatRate;
    private readonly double _crashRate;
    private long _eventCount;

    public FaultInjector(int seed)
    {
        Random = new(seed);
        _lossRate = Pick(0, 0.05, 0.3);
        _delayRate = Pick(0, 0.05, 0.3);
        _repeatRate = Pick(0, 0.2);
        _crashRate = Pick(0, 0.005, 0.03);
    }

    public Random Random { get; }

    public DateTimeOffset Now { get; private set; } = Start;

    public bool AreOver => Now >= FaultsEnd;

    public T Pick<T>(params ReadOnlySpan<T> choices) => choices[Random.Next(choices.Length)];

    public TimeSpan DelayUpTo(double seconds) =>
        AreOver ? TimeSpan.Zero : TimeSpan.FromMilliseconds(Random.Next((int)(seconds * 1000)));

    public bool Happens(double chance) => !AreOver && Random.NextDouble() < chance;

    public bool Crashes() => Happens(_crashRate);

    public bool Loses() => Happens(_lossRate);

    public void At(DateTimeOffset time, Action action) =>
        _events.Enqueue(action, (time > Now ? time : Now, _eventCount++));

    /// <summary>Delivers at least once. Messages overtake each other because their delays differ.</summary>
    public void Send(Action deliver)
    {
        do
        {
            At(Now + DelayUpTo(Happens(_delayRate) ? 120 : 1), deliver);
        } while (Happens(_repeatRate));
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
        var eventsAtThisInstant = 0;
        while (_events.TryDequeue(out var action, out var due) && due.At <= End)
        {
            eventsAtThisInstant = due.At == Now ? eventsAtThisInstant + 1 : 0;
            Now = due.At;
            if (eventsAtThisInstant > MostEventsAtOneInstant)
            {
                throw new SafetyViolationException($"The workers never come to rest at {Now:T}.");
            }

            action();
        }

        Now = End;
    }
}
