using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Aggregator.Formats;

/// <summary>
/// Writes UTF-8 CSV with times in UTC and decimal points. Text stays text when a spreadsheet opens it.
/// </summary>
public sealed class CsvWriter : IDisposable
{
    private const int LongestValue = 400;

    // Semicolons and tabs too, since a spreadsheet may split at them and start a formula in mid-cell.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly Stream _stream;
    private readonly bool _ownsStream;
    private byte[] _buffer = new byte[1 << 16];
    private int _length;
    private bool _isInRow;

    public CsvWriter(string path, params ReadOnlySpan<string> header)
        : this(File.Create(path), header) => _ownsStream = true;

    /// <summary>Leaves the stream open.</summary>
    public CsvWriter(Stream stream, params ReadOnlySpan<string> header)
    {
        _stream = stream;
        foreach (var name in header)
        {
            Text(name);
        }

        EndRow();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CsvWriter Text(string? text)
    {
        text ??= "";
        text = SpreadsheetText.NeedsGuard(text) ? SpreadsheetText.Guard + text : text;
        text = text.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
        return Advance(Encoding.UTF8.GetBytes(text, Cell(3 * text.Length)));
    }

    /// <summary>Writes whole seconds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CsvWriter Time(DateTimeOffset time)
    {
        var cell = Cell(LongestValue);
        time.UtcDateTime.TryFormat(cell, out var written, "s", CultureInfo.InvariantCulture);
        cell[written] = (byte)'Z';
        return Advance(written + 1);
    }

    /// <summary>Writes up to nine decimals, never an exponent, and nothing for null.</summary>
    public CsvWriter Number(double? number)
    {
        var cell = Cell(LongestValue);

        // Adding zero turns a negative zero into zero.
        var rounded = Math.Round(number ?? 0, 9) + 0.0;
        rounded.TryFormat(cell, out var written, "0.#########", CultureInfo.InvariantCulture);
        return Advance(number is null ? 0 : written);
    }

    /// <summary>Writes a count of millionths exactly, such as milliwatts in a column of kilowatts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CsvWriter Millionths(long? millionths)
    {
        var cell = Cell(LongestValue);
        if (millionths is not { } value)
        {
            return this;
        }

        cell[0] = (byte)'-';
        var (whole, fraction) = Math.DivRem(Math.Abs(value), 1_000_000);
        var end = value < 0 ? 1 : 0;
        Utf8Formatter.TryFormat(whole, cell[end..], out var digits);
        end += digits;
        if (fraction > 0)
        {
            cell[end++] = (byte)'.';
        }

        for (; fraction > 0; fraction = fraction % 100_000 * 10)
        {
            cell[end++] = (byte)('0' + (fraction / 100_000));
        }

        return Advance(end);
    }

    public void EndRow()
    {
        _isInRow = false;
        Cell(1)[0] = (byte)'\n';
        Advance(1);
        _isInRow = false;
    }

    public void Dispose()
    {
        using var owned = _ownsStream ? _stream : null;
        Flush();
    }

    /// <summary>Starts a cell, and gives room for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Cell(int size)
    {
        if (_length + size >= _buffer.Length)
        {
            Flush();
            _buffer = size < _buffer.Length ? _buffer : new byte[size + 1];
        }

        if (_isInRow)
        {
            _buffer[_length++] = (byte)',';
        }

        _isInRow = true;
        return _buffer.AsSpan(_length);
    }

    private CsvWriter Advance(int written)
    {
        _length += written;
        return this;
    }

    private void Flush()
    {
        _stream.Write(_buffer, 0, _length);
        _length = 0;
    }
}
