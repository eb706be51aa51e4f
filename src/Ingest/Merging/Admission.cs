using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Ingest;

/// <summary>The few reasons to refuse a valid message that depend on what is already stored.</summary>
internal static class Admission
{
    private static readonly FieldError PriorityIsNotTheSenders = new(
        "priority",
        "may not be set or changed with a charger's own key"
    );

    /// <summary>What the messages touch that is not the sending charger's own, or claim beyond its rating.</summary>
    public static IReadOnlyList<FieldError> AuthorisationErrors(
        InputState state,
        IReadOnlyList<InboundMessage> messages,
        string chargerId
    )
    {
        var errors = Gather(messages, message => AuthorisationError(state, message, chargerId));
        return errors.Count == 0 && ChargerClaims.Error(state, messages, chargerId) is { } claim ? [claim] : errors;
    }

    /// <summary>
    /// The answers to revisions far beyond any real one. Dispatch numbers on from the highest answer, so a fixed
    /// ceiling would let one implausible answer make every later setpoint impossible to confirm.
    /// </summary>
    public static IReadOnlyList<FieldError> ImplausibleRevisions(
        InputState state,
        IReadOnlyList<InboundMessage> messages
    ) =>
        Gather(messages, message =>
            message is SetpointConfirmed { Revision: > StatedLimits.Revision } answer
            && answer.Revision - HighestAnswer(state.Sessions.GetValueOrDefault(answer.SessionId))
                > StatedLimits.RevisionLead
                ? new("revision", $"is above {StatedLimits.Revision}, and far beyond the session's last answer")
                : null
        );

    /// <summary>The feeders that would lie too far below their root. A cycle has no root, and is stored.</summary>
    public static IReadOnlyList<FieldError> TooDeep(InputState state, IReadOnlyList<InboundMessage> messages)
    {
        Dictionary<string, string?> offered = [];
        foreach (var feeder in messages.OfType<FeederRegistered>())
        {
            offered[feeder.FeederId] = Records.Of(feeder).ParentId;
        }

        return offered.Count == 0
            ? []
            : Gather(messages, message =>
                message is FeederRegistered feeder && IsTooDeep(feeder.FeederId)
                    ? new("parentId", $"would make the tree more than {StatedLimits.TreeDepth} feeders deep")
                    : null
            );

        bool IsTooDeep(string feederId) => FeederTree.PathUp(feederId, ParentOf).Skip(StatedLimits.TreeDepth).Any();

        string? ParentOf(string id) =>
            offered.TryGetValue(id, out var parentId) ? parentId : state.Feeders.GetValueOrDefault(id)?.ParentId;
    }

    private static FieldError? AuthorisationError(InputState state, InboundMessage message, string chargerId)
    {
        if (message is PreferencesUpdated preferences)
        {
            return ForbiddenPreference(state, Records.Of(preferences), chargerId);
        }

        if (message is SessionStarted { Priority: not null } or SessionUpdated { Priority: not null })
        {
            return PriorityIsNotTheSenders;
        }

        if (Records.SessionIdOf(message) is null)
        {
            return new("", "is not a message that a charger may send");
        }

        var charger = state.Chargers.GetValueOrDefault(chargerId);
        if (message is SessionStarted start)
        {
            if (start.ChargerId != chargerId)
            {
                return new("chargerId", "is not the sender");
            }

            if (charger is not null && charger.IsRetired())
            {
                return new("chargerId", "is retired");
            }

            if (charger is not null && charger.FeederId != start.FeederId)
            {
                return new("feederId", "is not the feeder on which the charger is registered");
            }
        }

        if (IsAnothers(state, message, chargerId))
        {
            return new("sessionId", "is not one of the sender's sessions");
        }

        if (charger is not null && FieldAbove(charger.MaxPower, message) is { } field)
        {
            return new(field, "is above the maxPowerKw with which the charger is registered");
        }

        return null;
    }

    /// <summary>Preferences are replaced whole, so leaving out a priority would change it too.</summary>
    private static FieldError? ForbiddenPreference(InputState state, PreferenceRecord offered, string chargerId)
    {
        if (offered.Owner == PreferenceOwner.Driver)
        {
            return new("driverId", "may not be given with a charger's own key");
        }

        if (offered.OwnerId != chargerId)
        {
            return new("chargerId", "is not the sender");
        }

        var heldPriority = state.Preferences.GetValueOrDefault(offered.Key)?.Priority ?? 0;
        return (offered.Priority ?? 0) == heldPriority ? null : PriorityIsNotTheSenders;
    }

    private static long HighestAnswer(SessionRecord? session) =>
        session is null ? 0 : Math.Max(session.AcceptedRevision, session.RefusedRevision);

    private static string? FieldAbove(Power rating, InboundMessage message) =>
        message switch
        {
            SessionStarted start when Records.Kw(start.MaxPowerKw) > rating => "maxPowerKw",
            SessionStarted start when Records.Kw(start.InitialKw) > rating => "initialKw",
            SessionUpdated update when Records.Kw(update.MaxPowerKw) > rating => "maxPowerKw",
            _ => null,
        };

    private static bool IsAnothers(InputState state, InboundMessage message, string chargerId) =>
        Records.SessionIdOf(message) is { } sessionId
        && state.Sessions.TryGetValue(sessionId, out var session)
        && session.ChargerId != chargerId
        && !(message is SessionStarted && session.Arrival is null);

    private static IReadOnlyList<FieldError> Gather(
        IReadOnlyList<InboundMessage> messages,
        Func<InboundMessage, FieldError?> check
    )
    {
        var errors = new FieldErrors();
        foreach (var (index, message) in messages.Index())
        {
            if (check(message) is { } error)
            {
                errors.Add(messages.Count == 1 ? error.Field : $"[{index}].{error.Field}".TrimEnd('.'), error.Reason);
            }
        }

        return errors.Errors;
    }
}
