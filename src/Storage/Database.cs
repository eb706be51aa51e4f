using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Npgsql;
using SQLitePCL;

namespace Aggregator.Storage;

/// <summary>Where the service keeps its state: a PostgreSQL database, or a SQLite file.</summary>
public sealed class Database : IDisposable
{
    private readonly Func<AggregatorDb> _open;
    private readonly Action _close;

    private Database(Func<AggregatorDb> open, Action close)
    {
        _open = open;
        _close = close;
    }

    public static Database Postgres(string connectionString)
    {
        var settings = PostgresConnections.WithDefaults(connectionString);
        var connections = new NpgsqlDataSourceBuilder(settings.ConnectionString).Build();
        var options = Options<PostgresDb>(builder =>
            builder.UseNpgsql(connections).AddInterceptors(PostgresConnections.Interceptors(settings))
        );
        var contexts = new PooledDbContextFactory<PostgresDb>(options);
        return new(contexts.CreateDbContext, connections.Dispose);
    }

    public static Database Sqlite(string directory)
    {
        var file = Path.Combine(Directory.CreateDirectory(directory).FullName, "aggregator.db");
        var connectionString = new SqliteConnectionStringBuilder { DataSource = file }.ToString();
        var options = Options<SqliteDb>(builder =>
            builder.UseSqlite(connectionString).AddInterceptors(ShortWaits.Instance)
        );
        var contexts = new PooledDbContextFactory<SqliteDb>(options);
        return new(contexts.CreateDbContext, () => CloseSqliteConnections(connectionString));
    }

    /// <summary>
    /// Whether a failure is the database being away or busy, so that the same work can succeed later.
    /// </summary>
    public static bool IsOutage(Exception? failure) =>
        failure switch
        {
            null => false,

            PostgresException postgres => IsPostgresOutage(postgres.SqlState),
            SqliteException sqlite => IsSqliteOutage(sqlite.SqliteErrorCode),
            DbException or TimeoutException or IOException or System.Net.Sockets.SocketException => true,
            _ => IsOutage(failure.InnerException),
        };

    /// <summary>
    /// Whether a failure is the database answering but unable to work until someone acts: it is full, damaged or
    /// read-only, or its schema or grants do not fit.
    /// </summary>
    public static bool NeedsRepair(Exception? failure) =>
        failure switch
        {
            null => false,
            PostgresException postgres => postgres.SqlState
                is PostgresErrorCodes.DiskFull
                    or PostgresErrorCodes.IoError
                    or PostgresErrorCodes.DataCorrupted
                    or PostgresErrorCodes.IndexCorrupted
                    or PostgresErrorCodes.ReadOnlySqlTransaction
                    or PostgresErrorCodes.InsufficientPrivilege
                    or PostgresErrorCodes.UndefinedTable
                    or PostgresErrorCodes.UndefinedColumn,
            SqliteException sqlite => sqlite.SqliteErrorCode
                is raw.SQLITE_FULL
                    or raw.SQLITE_IOERR
                    or raw.SQLITE_CORRUPT
                    or raw.SQLITE_NOTADB
                    or raw.SQLITE_READONLY
                    or raw.SQLITE_ERROR,
            _ => NeedsRepair(failure.InnerException),
        };

    /// <summary>Whether a failure is the database refusing the values that it was given, as it always will.</summary>
    public static bool RefusesValues(Exception? failure) =>
        failure switch
        {
            null => false,

            // The classes are: cardinality, bad data, broken constraint, and program limit.
            PostgresException postgres => postgres.SqlState[..2] is "21" or "22" or "23" or "54",
            SqliteException sqlite => sqlite.SqliteErrorCode
                is raw.SQLITE_CONSTRAINT
                    or raw.SQLITE_TOOBIG
                    or raw.SQLITE_MISMATCH,
            _ => RefusesValues(failure.InnerException),
        };

    /// <summary>
    /// The cause, if a failure is a PostgreSQL server that is not up yet. A wrong password or certificate is not.
    /// </summary>
    public static Exception? AsAbsentServer(Exception failure)
    {
        var cause = failure as NpgsqlException ?? failure.InnerException;
        var isAbsent = cause is NpgsqlException { IsTransient: true } || PostgresConnections.IsPoolerWaiting(cause);
        return isAbsent ? cause : null;
    }

    /// <summary>
    /// A context for one unit of work, from a pool. Disposing of it resets it and hands it to the next caller, so do
    /// that once, and keep nothing that refers to it.
    /// </summary>
    public AggregatorDb Open() => _open();

    /// <summary>Brings the schema up to date. Any number of processes may do so at once.</summary>
    public Task MigrateAsync(CancellationToken cancellation) => Schema.MigrateAsync(this, cancellation);

    /// <summary>Fails if the database is away, takes no writes, or has been migrated by a newer version.</summary>
    public async Task CheckAsync(CancellationToken cancellation)
    {
        await using var db = Open();
        await db.ReadRevisionAsync(Feeds.Input, cancellation);
        await Schema.RefuseNewerAsync(db, cancellation);
        if (db is PostgresDb)
        {
            // This changes and locks no row, but a replica refuses it.
            await db.Database.ExecuteSqlRawAsync("UPDATE feeds SET revision = revision WHERE false", cancellation);
        }
    }

    public void Dispose() => _close();

    public static DbContextOptions<TDb> Options<TDb>(Action<DbContextOptionsBuilder<TDb>> useProvider)
        where TDb : AggregatorDb
    {
        var builder = new DbContextOptionsBuilder<TDb>();
        useProvider(builder);
        builder.UseSnakeCaseNamingConvention();

        // A test compares the model with the migrations, so no start need spend time on that.
        builder.ConfigureWarnings(warnings =>
            warnings.Ignore(
                CoreEventId.ManyServiceProvidersCreatedWarning,
                CoreEventId.RowLimitingOperationWithoutOrderByWarning,
                RelationalEventId.PendingModelChangesWarning
            )
        );
        return builder.Options;
    }

    private static bool IsPostgresOutage(string sqlState)
    {
        // A missing grant or another version's schema is the operator's to fix, and no fault of the message at hand.
        var needsOperator =
            sqlState
            is PostgresErrorCodes.InsufficientPrivilege
                or PostgresErrorCodes.UndefinedTable
                or PostgresErrorCodes.UndefinedColumn;

        // The classes are: unsupported feature, cardinality, bad data, broken constraint, syntax, and program limit.
        var isOurFault = sqlState[..2] is "0A" or "21" or "22" or "23" or "42" or "54";
        return needsOperator || !isOurFault;
    }

    private static bool IsSqliteOutage(int code) =>
        code
            is raw.SQLITE_BUSY
                or raw.SQLITE_LOCKED
                or raw.SQLITE_READONLY
                or raw.SQLITE_IOERR
                or raw.SQLITE_CORRUPT
                or raw.SQLITE_NOTADB
                or raw.SQLITE_NOMEM
                or raw.SQLITE_FULL
                or raw.SQLITE_CANTOPEN;

    private static void CloseSqliteConnections(string connectionString)
    {
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
    }

    /// <summary>The driver sleeps 150 ms whenever another writer is busy. SQLite's own waits begin at 1 ms.</summary>
    private sealed class ShortWaits : DbConnectionInterceptor
    {
        public static ShortWaits Instance { get; } = new();

        public override Task ConnectionOpenedAsync(
            DbConnection connection,
            ConnectionEndEventData eventData,
            CancellationToken cancellationToken = default
        )
        {
            _ = raw.sqlite3_busy_timeout(((SqliteConnection)connection).Handle, ms: 1_000);
            return Task.CompletedTask;
        }
    }
}
