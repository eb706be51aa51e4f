using System.Runtime.CompilerServices;

namespace Aggregator.Formats;

/// <summary>
/// Splits separated text as spreadsheets do: a quote opens a field only at its start. Vectorised parsers let any quote
/// open one, so that two notes such as <c>5" cable</c> silently swallow the rows between them.
/// </summary>
internal static class CsvSplitter
{
    /// <summary>Overwrites quoted fields in <paramref name="text"/> with their content.</summary>
    /// <param name="unclosedLine">
    /// The line of a quote that is never closed, whose field is then the rest of the text.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellGrid Split(char[] text, char separator, out int? unclosedLine)
    {
        var lines = text.AsSpan().Count('\n') + 1;
        var grid = new CellGrid(text, lines, lines + text.AsSpan().Count(separator)) { Separator = separator };
        var at = 0;
        var line = 1;
        var rowLine = 1;
        unclosedLine = null;
        while (at <= text.Length)
        {
            while (at < text.Length && text[at] == ' ' && separator != ' ')
            {
                at++;
            }

            var start = at;
            if (at < text.Length && text[at] == '"')
            {
                var end = Unquote(text, ref at, out var isClosed);
                unclosedLine = isClosed ? unclosedLine : line;
                line += text.AsSpan(start, end - start).Count('\n');
                var rest = FieldLength(text, at, separator);
                Array.Copy(text, at, text, end, rest);
                grid.AddCell(start, end + rest);
                at += rest;
            }
            else
            {
                at += FieldLength(text, at, separator);
                grid.AddCell(start, at);
            }

            if (at == text.Length || text[at] != separator)
            {
                grid.EndRow(rowLine);
                var isCrLf = at + 1 < text.Length && text[at] == '\r' && text[at + 1] == '\n';
                at += isCrLf ? 1 : 0;
                line++;
                rowLine = line;
            }

            at++;
        }

        return grid;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FieldLength(char[] text, int at, char separator)
    {
        var length = text.AsSpan(at).IndexOfAny(separator, '\n', '\r');
        return length < 0 ? text.Length - at : length;
    }

    /// <summary>Moves a quoted field's content to the field's start, and returns where that content ends.</summary>
    private static int Unquote(char[] text, ref int at, out bool isClosed)
    {
        var end = at++;
        isClosed = false;
        while (at < text.Length && !isClosed)
        {
            var c = text[at++];
            isClosed = c == '"' && (at == text.Length || text[at] != '"');
            if (!isClosed)
            {
                text[end++] = c;
                at += c == '"' ? 1 : 0;
            }
        }

        return end;
    }
}
