using System.CommandLine;
using System.Globalization;
using Aggregator.Api;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Host.Service;
using Aggregator.Ingest;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Host.Commands;

public static class KeysCommand
{
    private delegate Task KeyAction(AggregatorDb db, ParseResult parsed, CancellationToken cancellation);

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

        Run(create, (db, parsed, cancellation) =>
            CreateAsync(db, parsed, parsed.GetRequiredValue(role), parsed.GetValue(charger), cancellation)
        );
        Run(list, ListAsync);
        Run(revoke, (db, parsed, cancellation) => RevokeAsync(db, parsed, parsed.GetRequiredValue(id), cancellation));
        return keys;

        void Run(Command command, KeyAction action) =>
            command.SetAction(
                async (parsed, cancellation) =>
                {
                    using var database = ServiceSettings
                        .Read(AggregatorService.CreateBuilder(storage.Given(parsed)).Configuration)
                        .OpenDatabase();
                    await database.MigrateAsync(cancellation);
                    await using var db = database.Open();
                    await action(db, parsed, cancellation);
                }
            );
    }

    private static async Task CreateAsync(
        AggregatorDb db,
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
        db.Add(key);
        await db.SaveChangesAsync(cancellation);
        await parsed.InvocationConfiguration.Error.WriteLineAsync(
            $"Made {role.Name()} key {key.Id}. Keep the secret below: it cannot be shown again."
        );
        await parsed.InvocationConfiguration.Output.WriteLineAsync(secret);
    }

    private static async Task ListAsync(AggregatorDb db, ParseResult parsed, CancellationToken cancellation)
    {
        await WriteAsync("id", "role", "created", "revoked", "charger");
        foreach (var key in await db.Set<AccessKey>().OrderBy(key => key.CreatedAt).ToListAsync(cancellation))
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
        AggregatorDb db,
        ParseResult parsed,
        string id,
        CancellationToken cancellation
    )
    {
        // Whoever finds a leaked secret may not know its id. So the secret will do, and what was typed is never echoed.
        var hash = AccessKey.HashOf(id);
        var key = await db.Set<AccessKey>()
            .AsNoTracking()
            .SingleOrDefaultAsync(key => key.Id == id || key.Hash == hash, cancellation)
            ?? throw new UsageException("There is no such key. 'aggregator keys list' shows the ids.");
        db.Update(key with { RevokedAt = key.RevokedAt ?? TimeProvider.System.GetUtcNow() });
        await db.SaveChangesAsync(cancellation);
        await parsed.InvocationConfiguration.Output.WriteLineAsync($"Key {key.Id} is revoked.");
    }
}
