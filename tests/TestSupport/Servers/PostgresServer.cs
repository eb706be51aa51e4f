using Npgsql;
using Testcontainers.PostgreSql;

namespace Aggregator.TestSupport;

/// <summary>A real, throwaway PostgreSQL server on loopback.</summary>
public sealed class PostgresServer(IServerHost host, int port) : IAsyncDisposable
{
    public const string Password = "test-only-database-password";

    private const string User = "aggregator";

    private static readonly Lazy<Task<PostgresServer>> Shared = new(CreateAsync);

    /// <summary>Stops and starts the server, which keeps its port and its data.</summary>
    public IServerHost Host => host;

    /// <summary>The connection string of an empty database, on a server that all tests of the process share.</summary>
    public static async Task<string> SharedDatabaseAsync() => await (await Shared.Value).NewDatabaseAsync();

    /// <summary>A server of the caller's own, which it may stop.</summary>
    public static async Task<PostgresServer> CreateAsync()
    {
        var port = FreePort.Take();
        IServerHost host = await ContainerHost.IsAvailable.Value
            ? new ContainerHost(
                new PostgreSqlBuilder("postgres:18")
                    .WithUsername(User)
                    .WithPassword(Password)
                    .WithCommand("-N", "300")
                    .WithPortBinding(port, PostgreSqlBuilder.PostgreSqlPort)
                    .Build()
            )
            : new LocalPostgres(port, User, Password);
        await host.StartAsync();
        return new(host, port);
    }

    public async Task<string> NewDatabaseAsync()
    {
        var name = $"test_{Guid.NewGuid():N}";
        await using var connection = new NpgsqlConnection($"{ConnectionString("postgres")};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand($"CREATE DATABASE {name} TEMPLATE template0", connection);
        await command.ExecuteNonQueryAsync();
        return ConnectionString(name);
    }

    public ValueTask DisposeAsync() => host.DisposeAsync();

    private string ConnectionString(string database) =>
        $"Host=127.0.0.1;Port={port};Database={database};Username={User};Password={Password};GSS Encryption Mode=Disable";
}
