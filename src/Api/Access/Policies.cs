using System.Security.Claims;
using Aggregator.Contracts;
using Aggregator.Storage;

namespace Aggregator.Api;

/// <summary>Who may do what. A route that names no policy is for administrators alone.</summary>
public static class Policies
{
    /// <summary>Any role, but a charger key reads only single sessions and chargers, and only its own.</summary>
    public const string Read = nameof(Read);

    public const string ChargerClaim = "charger";

    /// <summary>The one charger that the caller's key is tied to, if it is.</summary>
    public static string? ChargerId(this ClaimsPrincipal caller) => caller.FindFirstValue(ChargerClaim);

    public static bool Is(this ClaimsPrincipal caller, KeyRole role) => caller.IsInRole(role.Name());

    /// <summary>
    /// A driver's id may be a tag that opens chargers, so it is kept from the roles that only watch the fleet.
    /// </summary>
    public static bool MaySeeDrivers(this ClaimsPrincipal caller) =>
        caller.Is(KeyRole.Administrator) || caller.Is(KeyRole.Charger);

    public static bool MaySend(this ClaimsPrincipal caller, Type message) =>
        caller.Is(KeyRole.Administrator)
        || message.Name switch
        {
            nameof(FeederRegistered)
            or nameof(FeederLimitUpdated)
            or nameof(BaseLoadUpdated)
            or nameof(ChargerRegistered)
            or nameof(FeederRetired)
            or nameof(ChargerRetired) => caller.Is(KeyRole.GridOperator),
            nameof(PricesPublished) or nameof(PositionAwarded) => caller.Is(KeyRole.Market),
            nameof(SessionStarted) or nameof(SessionUpdated) or nameof(SessionEnded) or nameof(SetpointConfirmed) =>
                caller.Is(KeyRole.Charger),
            nameof(PreferencesUpdated) => caller.Is(KeyRole.Charger),
            _ => false,
        };
}
