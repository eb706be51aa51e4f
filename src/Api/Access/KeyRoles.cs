using Aggregator.Storage;

namespace Aggregator.Api;

/// <summary>The roles as people write them.</summary>
public static class KeyRoles
{
    public static string Names => string.Join(", ", Enum.GetValues<KeyRole>().Select(Name));

    public static string Name(this KeyRole role) =>
        role == KeyRole.GridOperator ? "grid-operator" : role.ToString().ToLowerInvariant();

    public static KeyRole? Parse(string name) =>
        string.Concat(name.Where(char.IsLetter)).ToLowerInvariant() switch
        {
            "charger" => KeyRole.Charger,
            "gridoperator" => KeyRole.GridOperator,
            "market" => KeyRole.Market,
            "viewer" => KeyRole.Viewer,
            "administrator" or "admin" => KeyRole.Administrator,
            _ => null,
        };
}
