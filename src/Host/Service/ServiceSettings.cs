using System.Globalization;
using Aggregator.Api;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Planning.Live;
using Aggregator.Storage;

namespace Aggregator.Host.Service;

[Flags]
public enum Roles
{
    None = 0,
    Ingest = 1,
    Aggregation = 2,
    Dispatch = 4,
    Api = 8,
    Ocpp = 16,
    All = Ingest | Aggregation | Dispatch | Api | Ocpp,
}

/// <summary>The settings of the service as a whole. It is not a record, lest a log print the passwords in it.</summary>
public sealed class ServiceSettings
{
    public required string Urls { get; init; }

    public required string Data { get; init; }

    public required string? Database { get; init; }

    public required Uri? Broker { get; init; }

    public required Roles Roles { get; init; }

    public required TimeSpan Retention { get; init; }

    public required TimeSpan SessionExpiry { get; init; }

    public required int RequestsPerSecond { get; init; }

    public required LiveSettings Planning { get; init; }

    /// <exception cref="UsageException">Names every setting at fault.</exception>
    public static ServiceSettings Read(IConfiguration configuration)
    {
        List<string> faults = [];
        var planning = ReadSection<LiveSettings>(configuration, nameof(Planning));
        var settings = new ServiceSettings
        {
            Urls = Text(nameof(Urls)) ?? UrlsOfPorts(configuration) ?? Listening.DefaultUrl,
            Data = Text(nameof(Data)) ?? "data",
            Database = Text(nameof(Database)),
            Broker = Text(nameof(Broker)) is { } broker ? ReadBroker(broker, faults) : null,
            Roles = Text(nameof(Roles)) is { } roles ? ReadRoles(roles, faults) : ReadRoleList(configuration, faults),
            Retention = TimeSpan.FromDays(Number("RetentionDays", 0.001, 36_500) ?? 35),
            SessionExpiry = TimeSpan.FromHours(Number("SessionExpiryHours", 1, 87_600) ?? 72),
            RequestsPerSecond = (int)(
                Number(nameof(RequestsPerSecond), 1, 1_000_000) ?? StatedLimits.RequestsPerSecond
            ),
            Planning = planning with
            {
                Reserve = Number(nameof(planning.Reserve), 0, 100) ?? planning.Reserve,
                StartCost = Number(nameof(planning.StartCost), 0, 1e6) ?? planning.StartCost,
                UnmetCost = Number(nameof(planning.UnmetCost), 0, 1e6) ?? planning.UnmetCost,
            },
        };
        faults.AddRange(settings.Planning.Faults().Select(fault => $"{nameof(Planning)}:{fault}"));
        return faults.Count == 0 ? settings : throw new UsageException(string.Join(Environment.NewLine, faults));

        string? Text(string name) => string.IsNullOrWhiteSpace(configuration[name]) ? null : configuration[name];

        double? Number(string name, double least, double most)
        {
            if (Text(name) is not { } text)
            {
                return null;
            }

            if (
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                && number >= least
                && number <= most
            )
            {
                return number;
            }

            faults.Add(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{name} must be a number from {least} to {most}, not '{text}'."
                )
            );
            return null;
        }
    }

    /// <summary>Binds a section. A value of the wrong type, or a name that is misspelt, is a usage error.</summary>
    public static T ReadSection<T>(IConfiguration configuration, string name)
        where T : new()
    {
        try
        {
            return configuration.GetSection(name).Get<T>(binding => binding.ErrorOnUnknownConfiguration = true)
                ?? new();
        }
        catch (InvalidOperationException wrong)
        {
            // The binder speaks of its own options and our types. What helps is the list of names at the end.
            var cause = wrong.GetBaseException().Message;
            throw new UsageException(
                cause.Contains(nameof(BinderOptions.ErrorOnUnknownConfiguration), StringComparison.Ordinal)
                    ? $"There is no such setting under {name}:{cause[(cause.LastIndexOf(':') + 1)..]}."
                    : $"The settings under {name} are wrong: {wrong.Message}"
            );
        }
    }

    public bool Has(Roles role) => (Roles & role) != Roles.None;

    public Database OpenDatabase()
    {
        try
        {
            return Database is null ? Storage.Database.Sqlite(Data) : Storage.Database.Postgres(Database);
        }
        catch (Exception wrong)
            when (Database is not null && wrong is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The parser's own message may quote a password.
            throw new UsageException(
                "Database must be an Npgsql connection string, such as 'Host=db;Database=aggregator;Username=me;Password=...'."
            );
        }
        catch (IOException) when (File.Exists(Data))
        {
            throw new UsageException($"Data must be a folder, but '{Data}' is a file.");
        }
    }

    private static string? UrlsOfPorts(IConfiguration configuration)
    {
        string[] urls = [.. Of("http"), .. Of("https")];
        return urls.Length == 0 ? null : string.Join(';', urls);

        IEnumerable<string> Of(string scheme) =>
            Split(configuration[$"{scheme}_ports"] ?? "").Select(port => $"{scheme}://*:{port}");
    }

    private static Uri? ReadBroker(string text, List<string> faults)
    {
        if (
            Uri.TryCreate(text, UriKind.Absolute, out var uri)
            && uri is { Scheme: "amqp" or "amqps", Host.Length: > 0, Segments.Length: <= 2 }
        )
        {
            return uri;
        }

        faults.Add(
            "Broker must look like amqp://user:password@host:5672/vhost, or amqps:// for TLS, with special characters percent-encoded."
        );
        return null;
    }

    private static Roles ReadRoleList(IConfiguration configuration, List<string> faults) =>
        configuration.GetSection(nameof(Roles)).Get<string[]>() is [_, ..] names
            ? ReadRoles(string.Join(',', names), faults)
            : Roles.All;

    private static Roles ReadRoles(string text, List<string> faults)
    {
        var roles = Roles.None;
        foreach (var name in Split(text).DefaultIfEmpty(text))
        {
            var role = Enum.GetValues<Roles>()
                .FirstOrDefault(known => name.Equals(known.ToString(), StringComparison.OrdinalIgnoreCase));
            roles |= role;
            if (role == Roles.None)
            {
                faults.Add($"Roles may hold ingest, aggregation, dispatch, api and ocpp, but not '{name}'.");
            }
        }

        return roles;
    }

    private static string[] Split(string list) =>
        list.Split([',', ';'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
