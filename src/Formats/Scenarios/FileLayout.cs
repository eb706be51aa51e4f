namespace Aggregator.Formats.Scenarios;

/// <summary>One kind of input file: its name without extension, and its columns.</summary>
public sealed record FileLayout(string Name, string[] Required, string[] Optional)
{
    public string PathIn(string folder) => Path.Combine(folder, $"{Name}.csv");

    public CsvWriter Create(string path) => new(path, [.. Required, .. Optional]);

    public Table Open(string path, ReadOptions options)
    {
        var table = TableFile.Read(TableFile.Bytes(path), path, options, IsColumn);
        table.Require(Required);

        // A misspelt optional column would otherwise vanish without a word.
        var unread = table.Columns.Where(column => column.Header != "" && !IsColumn(column.Header)).ToList();
        if (unread.Count > 0)
        {
            var names = string.Join(", ", unread.Select(column => FileFault.Quote(column.Header)));
            options.Note($"{path}: these columns are not used: {names}.");
        }

        return table;
    }

    private bool IsColumn(string header) => Required.Concat(Optional).Any(name => ColumnName.Is(header, name));
}
