using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;
using Npgsql;

namespace Aggregator.Storage;

/// <summary>Where the state is kept, and for how long. It is not a record, lest a log print the password.</summary>
public sealed class StorageSettings : ISettings, IValidatableObject
{
    /// <summary>The folder of the SQLite database.</summary>
    public string Data { get; init; } = "data";

    /// <summary>An Npgsql connection string, to use PostgreSQL instead.</summary>
    public string? Database { get; init; }

    [Range(0.001, 36_500, ErrorMessage = SettingsSetup.NumberRule)]
    public double RetentionDays { get; init; } = 35;

    public Database OpenDatabase() =>
        Database is null ? Storage.Database.Sqlite(Data) : Storage.Database.Postgres(Database);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (Database is null && File.Exists(Data))
        {
            yield return new($"Data must be a folder, but '{Data}' is a file.");
        }

        if (Database is not null && !IsConnectionString(Database))
        {
            yield return new(
                "Database must be an Npgsql connection string, "
                    + "such as 'Host=db;Database=aggregator;Username=me;Password=...'."
            );
        }
    }

    /// <summary>Connects to nothing. The parser's own message is dropped, since it may quote a password.</summary>
    private static bool IsConnectionString(string text)
    {
        try
        {
            NpgsqlDataSource.Create(text).Dispose();
            return true;
        }
        catch (Exception wrong) when (wrong is ArgumentException or FormatException or KeyNotFoundException)
        {
            return false;
        }
    }
}
