using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage.Tests;

public sealed class MigrationTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Many_processes_migrate_a_new_database_at_once_to_exactly_the_model(bool onPostgres)
    {
        using var folder = new TempFolder();
        var notYetMade = onPostgres
            ? (await PostgresServer.SharedDatabaseAsync()).Replace("Database=test", "Database=new")
            : null;
        Database Open() => onPostgres ? Database.Postgres(notYetMade) : Database.Sqlite(folder.Path);

        await Task.WhenAll(
            Enumerable
                .Range(0, 6)
                .Select(_ =>
                    Task.Run(async () =>
                    {
                        using var database = Open();
                        await database.MigrateAsync(Cancel);
                    })
                )
        );

        using var migrated = Open();
        await using var db = migrated.Open();
        Assert.False(
            db.Database.HasPendingModelChanges(),
            "The model changed. Add a migration with src/Storage/Migrations/add."
        );
        Assert.Equal(db.Database.GetMigrations(), await db.Database.GetAppliedMigrationsAsync(Cancel));
        Assert.Equal(0, await db.ReadRevisionAsync(Feeds.Input, Cancel));
    }

    [Fact]
    public async Task The_lock_of_a_process_that_was_killed_while_migrating_SQLite_does_not_stop_the_next()
    {
        using var folder = new TempFolder();
        using var database = Database.Sqlite(folder.Path);
        await using var db = database.Open();
        await db.Database.ExecuteSqlRawAsync(
            "CREATE TABLE __EFMigrationsLock (Id INTEGER PRIMARY KEY, Timestamp TEXT); INSERT INTO __EFMigrationsLock VALUES (1, 'then')",
            Cancel
        );

        await database.MigrateAsync(Cancel).WaitAsync(Wait.Patience, Cancel);

        Assert.Empty(await db.Database.GetPendingMigrationsAsync(Cancel));
    }
}
