using Aggregator.Domain;

namespace Aggregator.Planning;

/// <summary>
/// Numbers the distinct ranks of some sessions from 0 up, so that one priority in the engine stands for each.
/// </summary>
internal sealed class PriorityLevels
{
    private readonly int[] _levels;

    public PriorityLevels(IReadOnlyList<Session> sessions)
    {
        _levels = new int[sessions.Count];
        if (sessions.All(session => session.Rank == sessions[0].Rank))
        {
            return;
        }

        var levels = sessions
            .Select(session => session.Rank)
            .Distinct()
            .Order()
            .Index()
            .ToDictionary(level => level.Item, level => level.Index);
        Count = levels.Count;
        for (var session = 0; session < _levels.Length; session++)
        {
            _levels[session] = levels[sessions[session].Rank];
        }
    }

    public int Count { get; } = 1;

    public int LevelOf(int session) => _levels[session];

    /// <summary>
    /// The indices of the sessions. Within a rank they keep their order, which is that of their memory.
    /// </summary>
    public IEnumerable<int> HighestFirst()
    {
        var sessions = Enumerable.Range(0, _levels.Length);
        return Count == 1 ? sessions : sessions.OrderByDescending(LevelOf);
    }
}
