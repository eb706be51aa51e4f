using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Aggregator.Formats;

/// <summary>Turns a file's bytes into text, by what the file marks or proves, and else by <c>--encoding</c>.</summary>
public static partial class TextDecoder
{
    private const string WesternSigns = "€£°µ²³§\u00a0–—‘’“”„šžœŠŽŒ";

    /// <summary>
    /// The encoding with a name or a code page number, such as <c>windows-1251</c>, <c>cp932</c> or <c>gbk</c>.
    /// </summary>
    public static Encoding? Find(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            var number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(number, out var codePage) ? Encoding.GetEncoding(codePage) : Encoding.GetEncoding(name);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static char[] Decode(byte[] bytes, string file, ReadOptions options)
    {
        var (marked, skip) = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [> 0, 0, > 0, 0, ..] => (Encoding.Unicode, 0),
            [0, > 0, 0, > 0, ..] => (Encoding.BigEndianUnicode, 0),
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            _ => ((Encoding?)null, 0),
        };

        // One --encoding serves a whole folder, so it must not spoil the files in it that are UTF-8.
        var encoding = marked
            ?? (Utf8.IsValid(bytes.AsSpan(skip)) ? Encoding.UTF8 : options.Encoding ?? DeclaredInXml(bytes));
        return encoding?.GetChars(bytes, skip, bytes.Length - skip) ?? DecodeWestern(bytes.AsSpan(skip), file, options);
    }

    private static Encoding? DeclaredInXml(byte[] bytes)
    {
        var match = XmlDeclaration().Match(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 200)));
        var declared = match.Success ? Find(match.Groups["name"].Value) : null;
        return declared is UTF8Encoding or UnicodeEncoding ? null : declared;
    }

    /// <summary>Reads what is not UTF-8 as Windows-1252, provided that this gives words with a few accents.</summary>
    private static char[] DecodeWestern(ReadOnlySpan<byte> bytes, string file, ReadOptions options)
    {
        var western = Find("windows-1252") ?? Encoding.Latin1;
        var text = new char[bytes.Length];
        var read = 0;
        var written = 0;
        while (true)
        {
            var status = Utf8.ToUtf16(
                bytes[read..],
                text.AsSpan(written),
                out var used,
                out var made,
                replaceInvalidSequences: false
            );
            read = read + used;
            written = written + made;
            if (status == OperationStatus.Done)
            {
                options.Note(
                    $"{file} is not UTF-8 and was read as Windows-1252. If names look wrong, give --encoding."
                );
                return text[..written];
            }

            western.GetChars(bytes.Slice(read, 1), text.AsSpan(written));
            if (!IsWestern(text[written], bytes, read))
            {
                var problem =
                    "the text is not UTF-8. Save the file as UTF-8, "
                    + "or name its code page, such as --encoding windows-1251.";
                throw new BadInputException([
                    new FileFault(file, problem) { Line = bytes[..read].Count((byte)'\n') + 1 },
                ]);
            }

            read++;
            written++;
        }
    }

    private static bool IsWestern(char sign, ReadOnlySpan<byte> bytes, int at)
    {
        // Other scripts make whole words of high bytes, where Western languages have at most two in a row.
        var start = bytes[..at].LastIndexOfAnyInRange((byte)0, (byte)127) + 1;
        var after = bytes[at..].IndexOfAnyInRange((byte)0, (byte)127);
        var end = after < 0 ? bytes.Length : at + after;
        var isInWord =
            (start > 0 && char.IsAsciiLetter((char)bytes[start - 1]))
            || (after >= 0 && char.IsAsciiLetter((char)bytes[end]));
        return (sign is >= 'À' and <= 'ÿ' || WesternSigns.Contains(sign))
            && (end - start == 1 || (end - start == 2 && isInWord));
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding=["'](?<name>[^"']+)""")]
    private static partial Regex XmlDeclaration();
}
