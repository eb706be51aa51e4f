using Aggregator.Domain;

namespace Aggregator.FaultSimulation;

/// <summary>
/// Ways to make the dispatcher break the safety rule, each of which the simulation must catch. They need no switch in
/// its code.
/// </summary>
public static class Mutations
{
    public static IReadOnlyDictionary<string, Func<StoredChanges, StoredChanges>> Kinds { get; } =
        new Dictionary<string, Func<StoredChanges, StoredChanges>>
        {
            ["raise-before-confirmation"] = changes =>
                WithSessions(changes, session => session with { ConfirmsSetpoints = false }),
            ["take-refusal-for-acceptance"] = changes =>
                WithSessions(changes, session =>
                    session with
                    {
                        AcceptedRevision = Math.Max(session.AcceptedRevision, session.RefusedRevision),
                    }
                ),
            ["ignore-limits"] = changes => changes with { Input = changes.Input with { Limits = [] } },
            ["ignore-fallbacks"] = changes => changes with { Input = changes.Input with { Chargers = [] } },

            // This frees room too early only at chargers that do not confirm.
            ["take-stored-for-published"] = changes =>
                changes with
                {
                    Deliveries = [.. changes.Deliveries.Select(row => row with { IsPublished = true })],
                },
            ["forget-unconfirmed-at-restart"] = changes =>
                changes with
                {
                    Deliveries = [.. changes.Deliveries.Select(row => row with { Accepted = row.Latest, Open = [] })],
                },
        };

    private static StoredChanges WithSessions(StoredChanges changes, Func<SessionRecord, SessionRecord> falsify) =>
        changes with
        {
            Input = changes.Input with { Sessions = [.. changes.Input.Sessions.Select(falsify)] },
        };
}
