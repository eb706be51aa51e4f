using System.CommandLine;
using Aggregator.Contracts;
using Aggregator.Formats;
using Aggregator.Formats.Chargers;
using Aggregator.Host.Service;
using Aggregator.Ingest;
using Aggregator.Storage;

namespace Aggregator.Host.Commands;

/// <summary>It writes to the service's database, as <c>keys</c> does, so that no route need make passwords.</summary>
internal static class ImportChargersCommand
{
    public static Command Create()
    {
        Argument<string> file = new("file") { Description = "A CSV file or workbook of feeders and chargers." };
        Option<string> output = new("--out")
        {
            Description = "The CSV file to which new passwords are added. Default: they are printed",
            HelpName = "file",
        };
        Command command = new(
            "chargers",
            "Registers feeders and chargers in a service's database, and makes or takes over their passwords."
        )
        {
            file,
            output,
        };
        var storage = new SettingOptions(command).AddStorage();
        var reading = new ReadArguments(command);
        command.SetFileAction(
            async (parsed, cancellation) =>
            {
                var source = parsed.GetRequiredValue(file);
                var sheet = SiteSheetReader.Read(TableFile.Bytes(source), source, reading.Options(parsed));
                var target = parsed.GetValue(output);
                if (target is not null)
                {
                    PasswordList.Prepare(target);
                }

                var settings = ServiceConfiguration.Read(storage.Given(parsed)).ReadSettings<StorageSettings>();
                await ImportAsync(sheet, settings, target, parsed.InvocationConfiguration, cancellation);
            }
        );
        return command;
    }

    private static async Task ImportAsync(
        SiteSheet sheet,
        StorageSettings settings,
        string? target,
        InvocationConfiguration console,
        CancellationToken cancellation
    )
    {
        using var database = settings.OpenDatabase();
        await database.MigrateAsync(cancellation);
        var site = new SiteStore(database, TimeProvider.System);
        var keyStore = new KeyStore(database);
        var keys = await keyStore.ListAsync(cancellation);
        var now = TimeProvider.System.GetUtcNow();

        var registrations = new SheetRegistrations(sheet, await site.LoadAsync(cancellation), now);
        BadInputException.ThrowIfAny(registrations.Faults.OrderBy(fault => fault.Line));
        var passwords = new SheetPasswords(sheet, keys, now);
        BadInputException.ThrowIfAny(passwords.Faults);

        List<AccessKey> added = [.. passwords.Made.Select(made => made.Key), .. passwords.TakenOver];
        await site.StoreAsync(registrations.Messages, added, passwords.Revoked, cancellation);
        await HandOverAsync(passwords.Made, target, console.Output, keyStore);

        registrations.Notes.ForEach(console.Error.WriteLine);
        Summary(sheet, registrations, passwords, settings).ForEach(console.Error.WriteLine);
        if (passwords.Made.Count > 0)
        {
            var place = target is null ? "printed above" : $"in {target}";
            await console.Error.WriteLineAsync($"Keep the new passwords {place}: they cannot be shown again.");
        }

        if (keys.Count == 0 && added.Count > 0)
        {
            await console.Error.WriteLineAsync(
                "The service now asks everyone for a key. Make yours with 'aggregator keys create --role administrator'."
            );
        }
    }

    /// <summary>A password that nobody got is revoked, so that the next import makes another.</summary>
    private static async Task HandOverAsync(
        List<(AccessKey Key, string Secret)> made,
        string? target,
        TextWriter output,
        KeyStore keys
    )
    {
        if (made.Count == 0)
        {
            return;
        }

        try
        {
            if (target is null)
            {
                await output.WriteAsync(PasswordList.ToCsv(made));
                return;
            }

            PasswordList.Append(target, made);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            foreach (var (key, _) in made)
            {
                await keys.RevokeAsync(key.Id, TimeProvider.System.GetUtcNow(), CancellationToken.None);
            }

            var advice = "The file is registered, but its new passwords could not be written. Import it again.";
            throw new IOException($"{advice} {failure.Message}", failure);
        }
    }

    private static List<string> Summary(
        SiteSheet sheet,
        SheetRegistrations registrations,
        SheetPasswords passwords,
        StorageSettings settings
    )
    {
        var feeders = registrations.Messages.OfType<FeederRegistered>().Count();
        var chargers = registrations.Messages.OfType<ChargerRegistered>().Count();
        return
        [
            $"Database   {(settings.Database is null ? Path.GetFullPath(settings.Data) : "PostgreSQL")}",
            $"Feeders    {feeders} registered, {sheet.Feeders.Count - feeders} unchanged",
            $"Chargers   {chargers} registered, {sheet.Chargers.Count - chargers} unchanged",
            $"Passwords  {passwords.Made.Count} made, {passwords.TakenOver.Count} taken over, {passwords.Revoked.Count} revoked",
        ];
    }
}
