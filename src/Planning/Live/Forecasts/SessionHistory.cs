using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>A session that has ended, with the energy that it needed: its minimum if it named one, else what it took.</summary>
internal readonly record struct PastSession(
    string ChargerId, string FeederId, DateTimeOffset Arrival, DateTimeOffset Departure, Power MaxPower, Energy Energy);

/// <summary>What ended sessions say about those to come. It is immutable and costs a sort to build, so keep it between plans.</summary>
internal sealed class SessionHistory
{
    /// <summary>How far back sessions are of use.</summary>
    public static readonly TimeSpan LookBack = TimeSpan.FromDays(28);

    private readonly PastSession[] _sessions;

    private SessionHistory(PastSession[] sessions) => _sessions = sessions;

    public static SessionHistory Empty { get; } = new([]);

    public bool IsEmpty => _sessions.Length == 0;

    public static SessionHistory Of(IEnumerable<PastSession> sessions, LiveSettings settings) => new([.. sessions]);

    /// <summary>The cars expected to arrive in [start, end), together as large as a mean day times <paramref name="scale"/>.</summary>
    public List<Session> Expected(DateTimeOffset start, DateTimeOffset end, double scale = 1) => throw new NotImplementedException($"{IsEmpty}");

    /// <summary>For each earlier day of the same kind, newest first, its arrivals moved into [start, end) as real sessions.</summary>
    public List<List<Session>> Samples(DateTimeOffset start, DateTimeOffset end) => throw new NotImplementedException($"{IsEmpty}");
}
