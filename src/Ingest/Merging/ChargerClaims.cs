using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Ingest;

/// <summary>Keeps the sessions that a charger's own key opens, all together, within what that charger can draw.</summary>
internal static class ChargerClaims
{
    /// <summary>Stands for the rating of a charger that is not registered: 32 A on three phases.</summary>
    public static readonly Power UnregisteredRating = Power.FromKilowatts(22.1);

    private const int MostNamed = 3;

    public static bool MayRaise(InboundMessage message) =>
        message is SessionStarted or SessionUpdated { MaxPowerKw: not null };

    /// <summary>Null unless the messages would raise the charger's claim to above its rating.</summary>
    public static FieldError? Error(InputState state, IReadOnlyList<InboundMessage> messages, string chargerId)
    {
        if (!messages.Any(MayRaise))
        {
            return null;
        }

        var charger = state.Chargers.GetValueOrDefault(chargerId);
        var rating = charger?.MaxPower ?? UnregisteredRating;
        var sessions = state.Sessions.Where(held => held.Value.ChargerId == chargerId).ToDictionary();
        var open = sessions.Values.Where(IsOpen).Select(session => session.SessionId).ToList();
        var before = Total();
        foreach (var message in messages)
        {
            if (Records.SessionIdOf(message) is { } id)
            {
                var held = sessions.GetValueOrDefault(id) ?? state.Sessions.GetValueOrDefault(id);
                sessions[id] = SessionMerge.Apply(held ?? new(id) { ChargerId = chargerId }, message);
            }
        }

        var after = Total();
        if (after <= rating || after <= before)
        {
            return null;
        }

        var bound = charger is null ? $"the {rating} of a charger that is not registered" : $"its {rating}";
        var names = string.Join(", ", open.Order(StringComparer.Ordinal).Take(MostNamed));
        var advice = open.Count == 0 ? "" : $"; first end or lower those that are open, such as {names}";
        return new("maxPowerKw", $"would bring the charger's sessions to {after}, above {bound}{advice}");

        Power Total() => new(sessions.Values.Where(IsOpen).Sum(session => ClaimOf(session).Milliwatts));

        // A lowered maximum frees nothing while a higher setpoint may be in force. The floor bounds their number.
        Power ClaimOf(SessionRecord session)
        {
            var booked = state.Booked.TryGetValue(session.SessionId, out var peak)
                ? peak
                : session.InitialPower ?? charger?.Fallback ?? Power.Zero;
            var floor = Power.Min(Meters.SixAmperes, rating);
            return Power.Max(Power.Max(session.MaxPower.GetValueOrDefault(), booked), floor);
        }
    }

    private static bool IsOpen(SessionRecord session) => session is { Arrival: not null, EndedAt: null };
}
