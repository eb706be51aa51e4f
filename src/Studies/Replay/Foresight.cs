using Aggregator.Domain;
using Aggregator.Planning;
using Aggregator.Planning.Live;

namespace Aggregator.Studies.Replay;

internal static class Foresight
{
    /// <summary>
    /// One plan with every session known. Cars that must not be paused get the floor that the service gives them.
    /// </summary>
    public static Plan Plan(PlanInput scenario)
    {
        Dictionary<string, PowerPeriod> floors = [];
        var sessions = scenario.Sessions.ToArray();
        foreach (ref var session in sessions.AsSpan())
        {
            if (session.NeverPause && UninterruptibleCharging.Of(session) is (var unbroken, { } floor))
            {
                session = unbroken;
                floors.Add(session.Id, floor);
            }
        }

        return Planner.Plan(UninterruptibleCharging.Impose(scenario with { Sessions = sessions }, floors));
    }
}
