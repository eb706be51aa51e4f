using System.Collections.Concurrent;

namespace Aggregator.Formats.Scenarios;

/// <summary>
/// Reads the files of a folder and gathers their faults, so that a fault in one file hides none in another.
/// </summary>
internal sealed class InputFiles(string folder, ReadOptions options)
{
    private static readonly string[] Extensions = [".csv", ".xlsx", ".tsv", ".txt"];

    private readonly ConcurrentQueue<FileFault> _faults = [];

    private readonly string[] _paths = Directory.Exists(folder)
        ? [.. Directory.GetFiles(folder).Order(StringComparer.Ordinal)]
        : throw new BadInputException([
            new FileFault(folder, File.Exists(folder) ? "this is a file, not a scenario folder." : "no such folder."),
        ]);

    public bool Has(FileLayout layout) => Find(layout) is not null;

    /// <summary>Null where the file cannot be read at all.</summary>
    public T? Read<T>(FileLayout layout, Func<Table, T> read)
        where T : class
    {
        Table? table = null;
        try
        {
            table = layout.Open(Find(layout) ?? layout.PathIn(folder), options);
            return read(table);
        }
        catch (BadInputException exception)
        {
            Add(exception.Faults);
            return null;
        }
        finally
        {
            Add(table?.Faults ?? []);
        }
    }

    public T? ReadOptional<T>(FileLayout layout, Func<Table, T> read)
        where T : class => Has(layout) ? Read(layout, read) : null;

    public void ThrowIfFaulty()
    {
        if (!_faults.IsEmpty)
        {
            throw new BadInputException(
                _faults
                    .Distinct()
                    .OrderBy(f => f.File, StringComparer.Ordinal)
                    .ThenBy(f => f.Line)
                    .ThenBy(f => f.Column)
            );
        }
    }

    private void Add(IEnumerable<FileFault> found)
    {
        foreach (var fault in found)
        {
            _faults.Enqueue(fault);
        }
    }

    /// <summary>Finds <c>base_load.csv</c>, and failing that <c>Base Load.CSV</c> or <c>base-load.xlsx</c>.</summary>
    private string? Find(FileLayout layout) =>
        Array.Find(_paths, path => path == layout.PathIn(folder))
        ?? Extensions
            .SelectMany(extension => _paths.Where(path => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault(path =>
                ColumnName.Key(Path.GetFileNameWithoutExtension(path)) == ColumnName.Key(layout.Name)
            );
}
