using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Npgsql;

namespace Aggregator.Storage;

/// <summary>Where the service keeps its state: a PostgreSQL database, or a SQLite file.</summary>
public sealed class Database : IDisposable
{
    private readonly Func<AggregatorDb> open;
    private readonly Action close;

    private Database(Func<AggregatorDb> open, Action close) => (this.open, this.close) = (open, close);

    public static Database Postgres(string connectionString)
    {
        var source = new NpgsqlDataSourceBuilder(connectionString);
        if (!source.ConnectionStringBuilder.ShouldSerialize("GSS Encryption Mode"))
        {
            // Npgsql would look for Kerberos, and complain on every machine that lacks it.
            source.ConnectionStringBuilder.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        // A process that is paused in mid-transaction must not keep a feed's lock from the others.
        source.ConnectionStringBuilder.Options =
            $"-c idle_in_transaction_session_timeout=10s {source.ConnectionStringBuilder.Options}";
        var pool = source.Build();
        var options = Options<PostgresDb>(builder => builder.UseNpgsql(pool));
        return new(() => new PostgresDb(options), pool.Dispose);
    }

    public static Database Sqlite(string directory)
    {
        var file = Path.Combine(Directory.CreateDirectory(directory).FullName, "aggregator.db");
        var connectionString = new SqliteConnectionStringBuilder { DataSource = file }.ToString();
        var options = Options<SqliteDb>(builder =>
            builder.UseSqlite(connectionString).AddInterceptors(ShortWaits.Instance)
        );
        return new(
            () => new SqliteDb(options),
            () =>
            {
                using var connection = new SqliteConnection(connectionString);
                SqliteConnection.ClearPool(connection);
            }
        );
    }

    /// <summary>Whether a failure is the database being away or busy, so that the same work can succeed later.</summary>
    public static bool IsOutage(Exception? failure) =>
        failure switch
        {
            null => false,

            // A missing grant or another version's schema is the operator's to mend, and no fault of the message at hand.
            PostgresException
            {
                SqlState: PostgresErrorCodes.InsufficientPrivilege
                    or PostgresErrorCodes.UndefinedTable
                    or PostgresErrorCodes.UndefinedColumn
            } => true,
            PostgresException postgres => postgres.SqlState[..2] is not ("0A" or "21" or "22" or "23" or "42" or "54"), // Our data or our SQL.
            SqliteException sqlite => sqlite.SqliteErrorCode is 5 or 6 or 8 or 10 or 11 or 13 or 14, // Busy, locked, read-only, I/O, damaged, full, cannot open.
            DbException or TimeoutException or IOException or System.Net.Sockets.SocketException => true,
            _ => IsOutage(failure.InnerException),
        };

    /// <summary>A context for one unit of work.</summary>
    public AggregatorDb Open() => open();

    /// <summary>Brings the schema up to date. Any number of processes may do so at once.</summary>
    public Task MigrateAsync(CancellationToken cancellation) => Schema.MigrateAsync(this, cancellation);

    public void Dispose() => close();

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
            _ = SQLitePCL.raw.sqlite3_busy_timeout(((SqliteConnection)connection).Handle, ms: 1_000);
            return Task.CompletedTask;
        }
    }
}
