namespace Aggregator.Host.Service;

internal enum ServiceRole
{
    Ingest,
    Aggregation,
    Dispatch,
    Api,
    Ocpp,
}

/// <summary>
/// The roles that this process plays, from one text with commas or from a list. By default it plays all.
/// </summary>
internal sealed class RoleSet
{
    public const string Setting = "Roles";

    private const string All = "all";

    private readonly string[] _names;

    public RoleSet(IConfiguration configuration)
    {
        var text = configuration[Setting];
        if (string.IsNullOrWhiteSpace(text))
        {
            var items = configuration.GetSection(Setting).GetChildren().Select(item => item.Value);
            text = string.Join(',', items.DefaultIfEmpty(All));
        }

        var names = text.Split([',', ';'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        _names = [.. names.DefaultIfEmpty(text)];
    }

    public bool Has(ServiceRole role) => _names.Any(name => Covers(name, role));

    public IEnumerable<string> Faults() =>
        _names
            .Where(name => !Enum.GetValues<ServiceRole>().Any(role => Covers(name, role)))
            .Select(name => $"{Setting} may hold ingest, aggregation, dispatch, api and ocpp, but not '{name}'.");

    private static bool Covers(string name, ServiceRole role) =>
        name.Equals(All, StringComparison.OrdinalIgnoreCase)
        || name.Equals(role.ToString(), StringComparison.OrdinalIgnoreCase);
}
