using Aggregator.Contracts;
using Npgsql;

namespace Aggregator.Bench;

/// <summary>
/// The least that storing plug-ins can be: one key, no checks, no merging, and one statement for a batch.
/// </summary>
internal sealed class BareTable(NpgsqlDataSource source, string name)
{
    public static async Task<BareTable> CreateAsync(NpgsqlDataSource source, string name)
    {
        await using var create = source.CreateCommand(
            $"""
            CREATE TABLE {name} (
                session_id text COLLATE "C" PRIMARY KEY, charger_id text, feeder_id text,
                arrival timestamptz, departure timestamptz,
                max_power_kw float8, min_energy_kwh float8, stored_at timestamptz DEFAULT statement_timestamp())
            """
        );
        await create.ExecuteNonQueryAsync();
        return new(source, name);
    }

    public async Task InsertAsync(List<SessionStarted> batch)
    {
        await using var insert = source.CreateCommand(
            $"INSERT INTO {name} SELECT * FROM unnest($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING"
        );
        Add(start => start.SessionId);
        Add(start => start.ChargerId);
        Add(start => start.FeederId);
        Add(start => start.OccurredAt);
        Add(start => start.Departure);
        Add(start => start.MaxPowerKw);
        Add(start => start.MinEnergyKwh);
        await insert.ExecuteNonQueryAsync();

        void Add<T>(Func<SessionStarted, T> column) =>
            insert.Parameters.Add(new NpgsqlParameter<T[]> { TypedValue = [.. batch.Select(column)] });
    }
}
