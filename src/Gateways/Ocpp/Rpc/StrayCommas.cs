namespace Aggregator.Gateways.Ocpp.Rpc;

/// <summary>Firmware that writes its JSON by hand leaves a comma where it leaves out a field.</summary>
internal static class StrayCommas
{
    /// <summary>Keeps only the commas that stand between two values, or in a string.</summary>
    public static byte[] Remove(ReadOnlySpan<byte> json)
    {
        List<byte> kept = new(json.Length);
        var previous = (byte)'[';
        for (var index = 0; index < json.Length; index++)
        {
            var letter = json[index];
            if (letter == '"')
            {
                var end = EndOfString(json, index);
                kept.AddRange(json[index..end]);
                index = end - 1;
            }
            else if (letter == ',' && IsStray(previous, json[(index + 1)..]))
            {
                continue;
            }
            else
            {
                kept.Add(letter);
            }

            previous = Blanks.Contains(letter) ? previous : letter;
        }

        return [.. kept];
    }

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    private static bool IsStray(byte previous, ReadOnlySpan<byte> rest) =>
        "[{"u8.Contains(previous) || rest.TrimStart(Blanks) is [] or [(byte)',' or (byte)']' or (byte)'}', ..];

    private static int EndOfString(ReadOnlySpan<byte> json, int openingQuote)
    {
        var index = openingQuote + 1;
        while (index < json.Length && json[index] != '"')
        {
            index += json[index] == '\\' ? 2 : 1;
        }

        return Math.Min(index + 1, json.Length);
    }
}
