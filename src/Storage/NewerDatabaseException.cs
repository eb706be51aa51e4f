namespace Aggregator.Storage;

/// <summary>
/// The database has migrations that this build does not know, so it could misread or damage the data.
/// </summary>
public sealed class NewerDatabaseException(IEnumerable<string> unknownMigrations)
    : Exception(
        "The database was written by a newer version of Aggregator, and has been left as it is. "
            + $"This version does not know these migrations: {string.Join(", ", unknownMigrations)}. "
            + "Run the newer version, or restore the backup from before the upgrade."
    );
