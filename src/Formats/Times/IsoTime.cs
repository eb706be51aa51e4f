using System.Runtime.CompilerServices;

namespace Aggregator.Formats;

/// <summary>The quick way for <c>2024-01-16T18:00:00Z</c> and its closest kin, which large files hold by the million.</summary>
public static class IsoTime
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<char> text, out DateTime clock, out TimeSpan? offset)
    {
        (clock, offset) = (default, null);
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', _, _, ':', _, _, .. var zone])
        {
            return false;
        }

        if (zone is ['Z'])
        {
            offset = TimeSpan.Zero;
        }
        else if (
            zone is ['+' or '-', _, _, ':', _, _]
            && Pair(zone, 1) is >= 0 and <= 14 and var h
            && Pair(zone, 4) is >= 0 and < 60 and var m
        )
        {
            offset = TimeSpan.FromMinutes((zone[0] == '-' ? -1 : 1) * ((h * 60) + m));
        }

        var (year, month, day) = ((Pair(text, 0) * 100) + Pair(text, 2), Pair(text, 5), Pair(text, 8));
        var (hour, minute, second) = (Pair(text, 11), Pair(text, 14), Pair(text, 17));
        if (
            (offset is null && !zone.IsEmpty)
            || !TimeText.IsDate(year, month, day)
            || (uint)hour > 23
            || (uint)minute > 59
            || (uint)second > 59
        )
        {
            return false;
        }

        clock = new DateTime(year, month, day, hour, minute, second, DateTimeKind.Unspecified);
        return true;
    }

    /// <summary>Two digits, or a number so far below zero that no sum with it is valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pair(ReadOnlySpan<char> text, int at) =>
        char.IsAsciiDigit(text[at]) && char.IsAsciiDigit(text[at + 1])
            ? ((text[at] - '0') * 10) + (text[at + 1] - '0')
            : -100_000;
}
