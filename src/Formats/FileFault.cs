namespace Aggregator.Formats;

/// <summary>Something wrong in a file, with as much of its place as is known. Lines and columns count from 1.</summary>
public sealed record FileFault(string? File, string Problem)
{
    private const int LongestQuote = 60;

    public int? Line { get; init; }

    public int? Column { get; init; }

    public string? Header { get; init; }

    /// <summary>
    /// The text has several readings and an option settles which. Leaving its row out would not help.
    /// </summary>
    public bool IsAmbiguity { get; init; }

    /// <summary>A user's text for a message: short, and without characters that a terminal would obey.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length > LongestQuote ? $"\"{Printable(text[..LongestQuote])}...\"" : $"\"{Printable(text)}\"";

    public static string Printable(ReadOnlySpan<char> text) =>
        string.Concat(text.ToString().Select(c => char.IsControl(c) ? ' ' : c));

    public override string ToString()
    {
        if (File is null)
        {
            return Problem;
        }

        var line = Line is null ? "" : $", line {Line}";
        var header = string.IsNullOrEmpty(Header) ? "" : $" ({Printable(Header)})";
        var column = Column is null ? "" : $", column {Column}{header}";
        return $"{File}{line}{column}: {Problem}";
    }
}
