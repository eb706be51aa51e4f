using System.Data.Common;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Aggregator.Compatibility.Tests;

/// <summary>A throwaway database of either kind, seen through plain SQL.</summary>
internal sealed class TestDatabase : IDisposable
{
    public static readonly string[] Kinds = ["sqlite", "postgres"];

    private readonly TempFolder folder = new();
    private readonly string postgres;

    private TestDatabase(string postgres) => this.postgres = postgres;

    /// <summary>What tells a command to use it.</summary>
    public string[] Options => postgres is null ? ["--data", folder.Path] : ["--database", postgres];

    private string SqliteFile => folder["aggregator.db"];

    public static async Task<TestDatabase> CreateAsync(string kind) =>
        new(kind == "postgres" ? await PostgresServer.SharedDatabaseAsync() : null);

    public async Task ExecuteAsync(string sql)
    {
        await using var connection = await OpenAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        await command.ExecuteNonQueryAsync();
    }

    /// <summary>Every table's rows, by the table's name.</summary>
    public async Task<JsonObject> ReadAllAsync()
    {
        await using var connection = await OpenAsync();
        var listTables = postgres is null
            ? "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
            : "SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'";
        JsonObject tables = [];
        foreach (var table in await QueryAsync(connection, listTables))
        {
            var name = (string)table["name"];
            tables[name] = await QueryAsync(connection, $"SELECT * FROM \"{name}\"");
        }

        return tables;
    }

    /// <summary>The bytes of the SQLite file, which also hold its journal mode. PostgreSQL has none to show.</summary>
    public byte[] ReadFile() => postgres is null ? File.ReadAllBytes(SqliteFile) : [];

    /// <summary>The SQL that makes this database again.</summary>
    public async Task<string> DumpAsync()
    {
        if (postgres is null)
        {
            return await Shell.RunAsync("sqlite3", SqliteFile, ".dump");
        }

        var server = new NpgsqlConnectionStringBuilder(postgres);
        var address = $"postgresql://{server.Username}:{server.Password}@{server.Host}:{server.Port}/{server.Database}";
        var dump = await Shell.RunAsync("pg_dump", "--column-inserts", "--no-owner", "--no-privileges", address);

        // Comments, commands for psql and session settings differ between versions of the server.
        string[] noise = ["--", "\\", "SET "];
        var statements = dump.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !noise.Any(start => line.StartsWith(start, StringComparison.Ordinal)));
        return string.Join('\n', statements) + '\n';
    }

    public void Dispose() => folder.Dispose();

    private static async Task<JsonArray> QueryAsync(DbConnection connection, string sql)
    {
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        await using var reader = await command.ExecuteReaderAsync();
        JsonArray rows = [];
        while (await reader.ReadAsync())
        {
            JsonObject row = [];
            for (var column = 0; column < reader.FieldCount; column++)
            {
                var value = reader.GetValue(column);
                row[reader.GetName(column)] = value is DBNull ? null : JsonSerializer.SerializeToNode(value);
            }

            rows.Add(row);
        }

        return rows;
    }

    private async Task<DbConnection> OpenAsync()
    {
        DbConnection connection = postgres is null
            ? new SqliteConnection($"Data Source={SqliteFile};Pooling=false")
            : new NpgsqlConnection($"{postgres};Pooling=false");
        await connection.OpenAsync();
        return connection;
    }
}
