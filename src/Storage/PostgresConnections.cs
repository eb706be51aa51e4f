using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Npgsql;

namespace Aggregator.Storage;

/// <summary>
/// Connects to PostgreSQL in a way that also works through PgBouncer, which refuses startup options and may give each
/// transaction another server connection. So nothing may outlast a transaction: no setting, lock or prepared statement.
/// </summary>
internal static class PostgresConnections
{
    private const string IdleTimeout = "idle_in_transaction_session_timeout";

    /// <summary>
    /// PgBouncer serves 20 sessions by default. A further one waits until another closes, and pooled ones stay open.
    /// </summary>
    private const int DefaultPoolSize = 16;

    /// <summary>PgBouncer's errors share one code, so only the words tell an outage from a wrong password.</summary>
    private static readonly string[] PoolerOutages =
    [
        "cannot connect to server",
        "server_login_retry",
        "server down",
        "server conn crashed",
        "query_wait_timeout",
        "no more connections allowed",
    ];

    /// <summary>Adds our defaults where the connection string says nothing.</summary>
    public static NpgsqlConnectionStringBuilder WithDefaults(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString);
        if (!settings.ShouldSerialize("GSS Encryption Mode"))
        {
            // Npgsql would look for Kerberos, and complain on every machine that lacks it.
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        if (!settings.ShouldSerialize("Maximum Pool Size"))
        {
            settings.MaxPoolSize = Math.Max(DefaultPoolSize, settings.MinPoolSize);
        }

        if (!settings.ShouldSerialize("No Reset On Close"))
        {
            // There is nothing to reset, and under transaction pooling the reset would reach some other connection.
            settings.NoResetOnClose = true;
        }

        return settings;
    }

    /// <summary>A time-out that the operator gives in <c>Options</c> goes before ours.</summary>
    public static IEnumerable<IInterceptor> Interceptors(NpgsqlConnectionStringBuilder settings) =>
        settings.Options?.Contains(IdleTimeout, StringComparison.OrdinalIgnoreCase) == true
            ? []
            : [IdleTransactionLimit.Instance];

    /// <summary>Whether a failure is PgBouncer having no server connection to give at present.</summary>
    public static bool IsPoolerWaiting(Exception? failure) =>
        failure is PostgresException { SqlState: PostgresErrorCodes.ProtocolViolation } refusal
        && PoolerOutages.Any(words => refusal.MessageText.Contains(words, StringComparison.Ordinal));

    /// <summary>A process that is paused in mid-transaction must not keep a feed's lock from the others.</summary>
    private sealed class IdleTransactionLimit : DbTransactionInterceptor
    {
        public static IdleTransactionLimit Instance { get; } = new();

        public override async ValueTask<DbTransaction> TransactionStartedAsync(
            DbConnection connection,
            TransactionEndEventData eventData,
            DbTransaction result,
            CancellationToken cancellationToken = default
        )
        {
            await using var command = connection.CreateCommand();
            command.Transaction = result;
            command.CommandText = $"SET LOCAL {IdleTimeout} = '10s'";
            await command.ExecuteNonQueryAsync(cancellationToken);
            return result;
        }
    }
}
