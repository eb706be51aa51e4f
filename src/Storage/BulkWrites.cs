using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace Aggregator.Storage;

/// <summary>
/// Writes many rows at once, which EF does only by tracking each and sending it a statement of its own.
/// </summary>
public static class BulkWrites
{
    /// <summary>
    /// Inserts the rows, replacing those with the same key, in the context's open transaction. The keys must be
    /// distinct, and every column a scalar that the database does not generate.
    /// </summary>
    public static async Task UpsertAsync<TRow>(
        this AggregatorDb db,
        IReadOnlyCollection<TRow> rows,
        CancellationToken cancellation
    )
        where TRow : class
    {
        if (rows.Count == 0)
        {
            return;
        }

        var entity = db.Model.FindEntityType(typeof(TRow))
            ?? throw new ArgumentException($"{typeof(TRow)} is not in the model.");
        var transaction = db.Database.CurrentTransaction
            ?? throw new InvalidOperationException("An upsert needs a transaction.");
        IProperty[] columns = [.. entity.GetProperties()];
        await using var command = db.Database.GetDbConnection().CreateCommand();
        command.Transaction = transaction.GetDbTransaction();
        if (db is PostgresDb)
        {
            var arrays = columns.Select((column, index) => $"${index + 1}::{column.GetColumnType()}[]");
            command.CommandText = Statement(entity, columns, $"SELECT * FROM unnest({string.Join(", ", arrays)})");
            command.Parameters.AddRange(
                columns.Select(column => new NpgsqlParameter { Value = ArrayOf(column, rows) }).ToArray()
            );
            await command.ExecuteNonQueryAsync(cancellation);
        }
        else
        {
            command.CommandText = Statement(
                entity,
                columns,
                $"VALUES ({string.Join(", ", columns.Select((_, index) => $"@p{index}"))})"
            );
            await ExecuteForEachAsync(command, columns, rows, cancellation);
        }
    }

    /// <summary>
    /// Deletes a few thousand rows at a time, so that no statement runs long or keeps other writers waiting.
    /// </summary>
    public static async Task DeleteInStepsAsync<TRow>(this IQueryable<TRow> rows, CancellationToken cancellation)
    {
        const int Step = 5_000;
        int deleted;
        do
        {
            deleted = await rows.Take(Step).ExecuteDeleteAsync(cancellation);
        } while (deleted == Step);
    }

    private static string Statement(IEntityType entity, IProperty[] columns, string source)
    {
        static string Name(IProperty column) => $"\"{column.GetColumnName()}\"";
        var keys = columns.Where(column => column.IsPrimaryKey()).ToList();
        var updates = columns.Except(keys).Select(column => $"{Name(column)} = excluded.{Name(column)}");
        return $"""
            INSERT INTO "{entity.GetTableName()}" ({string.Join(", ", columns.Select(Name))}) {source}
            ON CONFLICT ({string.Join(", ", keys.Select(Name))})
            DO UPDATE SET {string.Join(", ", updates)}
            """;
    }

    private static Array ArrayOf(IProperty column, IReadOnlyCollection<object> rows)
    {
        var type = column.GetTypeMapping().Converter?.ProviderClrType ?? column.ClrType;
        var needsWrapping = column.IsNullable && type.IsValueType && Nullable.GetUnderlyingType(type) is null;
        var values = Array.CreateInstance(needsWrapping ? typeof(Nullable<>).MakeGenericType(type) : type, rows.Count);
        var read = Reader(column);
        var index = 0;
        foreach (var row in rows)
        {
            values.SetValue(read(row), index++);
        }

        return values;
    }

    private static async Task ExecuteForEachAsync(
        DbCommand command,
        IProperty[] columns,
        IEnumerable<object> rows,
        CancellationToken cancellation
    )
    {
        var readers = Array.ConvertAll(columns, Reader);
        for (var index = 0; index < columns.Length; index++)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = $"@p{index}";
            command.Parameters.Add(parameter);
        }

        foreach (var row in rows)
        {
            for (var index = 0; index < columns.Length; index++)
            {
                command.Parameters[index].Value = readers[index](row) ?? DBNull.Value;
            }

            await command.ExecuteNonQueryAsync(cancellation);
        }
    }

    private static Func<object, object?> Reader(IProperty column)
    {
        var getter = column.GetGetter();
        return column.GetTypeMapping().Converter is { } converter
            ? row => converter.ConvertToProvider(getter.GetClrValue(row))
            : getter.GetClrValue;
    }
}
