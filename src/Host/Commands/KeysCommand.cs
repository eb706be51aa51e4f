using System.CommandLine;
using System.Globalization;
using Aggregator.Api;
using Aggregator.Domain;
using Aggregator.Host.Service;
using Aggregator.Ingest;
using Aggregator.Storage;

namespace Aggregator.Host.Commands;

internal static class KeysCommand
{
    private delegate Task KeyAction(Database database, ParseResult parsed, CancellationToken cancellation);

    public static Command Create()
    {
        var role = new Option<string>("--role")
        {
            Required = true,
            HelpName = "ROLE",
            Description = $"One of {KeyRoles.Names}.",
        };
        var charger = new Option<string>("--charger")
        {
            HelpName = "ID",
            Description = "Ties a charger key to one charger, as its OCPP password too.",
        };
        var id = new Argument<string>("ID") { Description = "The key's id, as 'keys list' shows it." };
        var create = new Command("create", "Makes a key and prints it, this once.") { role, charger };
        var list = new Command("list", "Lists the keys, without their secrets.");
        var revoke = new Command("revoke", "Withdraws a key, at once and for good.") { id };
        var keys = new Command("keys", "Manages access keys. Once there is one, the service asks for them.")
        {
            create,
            list,
            revoke,
        };
        var storage = new SettingOptions(keys).AddStorage();

        Run(create, (database, parsed, cancellation) =>
            CreateAsync(new(database), parsed, parsed.GetRequiredValue(role), parsed.GetValue(charger), cancellation)
        );
        Run(list, (database, parsed, cancellation) => ListAsync(new(database), parsed, cancellation));
        Run(revoke, (database, parsed, cancellation) =>
            RevokeAsync(database, parsed, parsed.GetRequiredValue(id), cancellation)
        );
        return keys;

        void Run(Command command, KeyAction action) =>
            command.SetAction(
                async (parsed, cancellation) =>
                {
                    var configuration = ServiceConfiguration.Read(storage.Given(parsed));
                    using var database = configuration.ReadSettings<StorageSettings>().OpenDatabase();
                    await database.MigrateAsync(cancellation);
                    await action(database, parsed, cancellation);
                }
            );
    }

    private static async Task CreateAsync(
        KeyStore store,
        ParseResult parsed,
        string roleName,
        string? chargerId,
        CancellationToken cancellation
    )
    {
        var role = KeyRoles.Parse(roleName)
            ?? throw new UsageException($"--role must be one of {KeyRoles.Names}, not '{roleName}'.");
        if (chargerId is not null)
        {
            var faults = new FieldErrors();
            new FieldChecks("", faults).Id("--charger", chargerId);
            if (role != KeyRole.Charger)
            {
                faults.Add("--charger", "goes only with --role charger");
            }

            if (faults.Errors is [var fault])
            {
                throw new UsageException($"{fault.Field} {fault.Reason}.");
            }
        }

        var (key, secret) = AccessKey.Create(role, chargerId, TimeProvider.System.GetUtcNow());
        await store.AddAsync(key, cancellation);
        await parsed.InvocationConfiguration.Error.WriteLineAsync(
            $"Made {role.Name()} key {key.Id}. Keep the secret below: it cannot be shown again."
        );
        await parsed.InvocationConfiguration.Output.WriteLineAsync(secret);
    }

    private static async Task ListAsync(KeyStore store, ParseResult parsed, CancellationToken cancellation)
    {
        await WriteAsync("id", "role", "created", "revoked", "charger");
        foreach (var key in await store.ListAsync(cancellation))
        {
            await WriteAsync(key.Id, key.Role.Name(), Time(key.CreatedAt), Time(key.RevokedAt), key.ChargerId ?? "-");
        }

        Task WriteAsync(string id, string role, string created, string revoked, string charger) =>
            parsed.InvocationConfiguration.Output.WriteLineAsync(
                $"{id, -14}{role, -15}{created, -22}{revoked, -22}{charger}"
            );

        static string Time(DateTimeOffset? time) =>
            time?.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture) ?? "-";
    }

    private static async Task RevokeAsync(
        Database database,
        ParseResult parsed,
        string id,
        CancellationToken cancellation
    )
    {
        var now = TimeProvider.System.GetUtcNow();

        // What was typed may be the secret, so it is never echoed.
        var key = await new KeyStore(database).RevokeAsync(id, now, cancellation)
            ?? throw new UsageException("There is no such key. 'aggregator keys list' shows the ids.");
        await parsed.InvocationConfiguration.Output.WriteLineAsync($"Key {key.Id} is revoked.");
        if (key.ChargerId is { } chargerId)
        {
            var ended = await RevokedChargers.EndSessionsAsync(database, chargerId, now, cancellation);
            await parsed.InvocationConfiguration.Error.WriteLineAsync(
                ended is null
                    ? $"Charger {chargerId} has another key, so its sessions go on."
                    : $"Charger {chargerId} has no key left. Sessions ended: {ended}."
            );
        }
    }
}
