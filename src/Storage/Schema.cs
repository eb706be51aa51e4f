using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace Aggregator.Storage;

/// <summary>Runs the migrations, one process at a time, under a lock that ends with its holder.</summary>
public static class Schema
{
    private const long PostgresLock = 0x4167677265676174;

    public static async Task MigrateAsync(Database database, CancellationToken cancellation)
    {
        await using var db = database.Open();
        if (db is PostgresDb)
        {
            await MigratePostgresAsync(database, db, cancellation);
        }
        else
        {
            await MigrateSqliteAsync(db, cancellation);
        }
    }

    private static async Task MigratePostgresAsync(Database database, AggregatorDb db, CancellationToken cancellation)
    {
        var creator = db.GetService<IRelationalDatabaseCreator>();
        try
        {
            if (!await creator.ExistsAsync(cancellation))
            {
                await creator.CreateAsync(cancellation);
            }
        }
        catch (PostgresException race)
            when (race.SqlState is PostgresErrorCodes.DuplicateDatabase or PostgresErrorCodes.UniqueViolation)
        {
            // Another process was first.
        }

        // EF's own lock is on its history table, and so does not cover the making of that table.
        await using var guard = database.Open();
        await using var transaction = await guard.Database.BeginTransactionAsync(cancellation);
        await guard.Database.ExecuteSqlRawAsync(
            "SET LOCAL idle_in_transaction_session_timeout = '10min'",
            cancellation
        );
        await guard.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({PostgresLock})", cancellation);
        await RefuseNewerAsync(db, cancellation);
        await ApplyAsync(db, cancellation);
    }

    private static async Task MigrateSqliteAsync(AggregatorDb db, CancellationToken cancellation)
    {
        // EF's own lock is a row, which a killed process leaves behind for ever. A transaction on a second file is a
        // lock that it cannot.
        var lockFile = new SqliteConnectionStringBuilder
        {
            DataSource = $"{db.Database.GetDbConnection().DataSource}-lock",
            Pooling = false,
        };
        await using var guard = new SqliteConnection(lockFile.ToString()) { DefaultTimeout = 600 };
        await guard.OpenAsync(cancellation);
        await using var transaction = await guard.BeginTransactionAsync(cancellation);
        await RefuseNewerAsync(db, cancellation);

        // With a write-ahead log, readers and the writer do not wait for each other.
        await db.Database.ExecuteSqlRawAsync(
            "PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock",
            cancellation
        );
        await ApplyAsync(db, cancellation);
    }

    /// <summary>Runs before the first write, so that a refused database stays as it was.</summary>
    internal static async Task RefuseNewerAsync(AggregatorDb db, CancellationToken cancellation)
    {
        var applied = await db.Database.GetAppliedMigrationsAsync(cancellation);
        var unknown = applied.Except(db.Database.GetMigrations()).ToList();
        if (unknown.Count > 0)
        {
            throw new NewerDatabaseException(unknown);
        }
    }

    private static async Task ApplyAsync(AggregatorDb db, CancellationToken cancellation)
    {
        // Once the schema is current, a user with no right to change it will do.
        if ((await db.Database.GetPendingMigrationsAsync(cancellation)).Any())
        {
            await db.Database.MigrateAsync(cancellation);
        }
    }
}
