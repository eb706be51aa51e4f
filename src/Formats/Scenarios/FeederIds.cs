using System.Collections.Concurrent;

namespace Aggregator.Formats.Scenarios;

/// <summary>Checks the feeders that rows name, and gives one string for each, however many rows name it.</summary>
/// <param name="known">Null where there is no list of feeders, and so any will do.</param>
public sealed class FeederIds(IEnumerable<string>? known)
{
    private readonly ConcurrentDictionary<string, string> _ids = new(
        (known ?? []).Select(id => KeyValuePair.Create(id, id)),
        StringComparer.Ordinal
    );

    public IEnumerable<string> Met => _ids.Keys.Order(StringComparer.Ordinal);

    /// <summary>
    /// The ids that a cell may mean. Where a column of numbers has an empty cell, pandas writes 12 as 12.0.
    /// </summary>
    public static string[] Spellings(string cell) =>
        cell is [.. var whole, '.', '0'] && long.TryParse(whole, out _) ? [cell, whole] : [cell];

    /// <summary>Gives a row's feeder, or null for a cell at fault.</summary>
    public Func<int, string?> In(Column column)
    {
        // The rows of one feeder usually follow each other.
        string? last = null;
        return row =>
        {
            if (last is null || !column.Id(row).SequenceEqual(last))
            {
                last = Find(column, row);
            }

            return last;
        };
    }

    private string? Find(Column column, int row)
    {
        var id = column.Id(row).ToString();
        if (_ids.TryGetValue(id, out var shared) || _ids.TryGetValue(Spellings(id)[^1], out shared))
        {
            return shared;
        }

        if (known is null && id != "")
        {
            return _ids.GetOrAdd(id, id);
        }

        column.Fault(
            row,
            id == "" ? "a feeder is needed here." : $"there is no feeder {FileFault.Quote(id)} in feeders.csv."
        );
        return null;
    }
}
