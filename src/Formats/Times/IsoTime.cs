using System.Runtime.CompilerServices;

namespace Aggregator.Formats;

/// <summary>
/// The quick way for <c>2024-01-16T18:00:00Z</c> and its closest kin, which large files hold by the million.
/// </summary>
internal static class IsoTime
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<char> text, out DateTime clock, out TimeSpan? offset)
    {
        clock = default;
        offset = null;
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', _, _, ':', _, _, .. var zone])
        {
            return false;
        }

        if (zone is ['Z'])
        {
            offset = TimeSpan.Zero;
        }
        else if (zone is ['+' or '-', _, _, ':', _, _])
        {
            var hours = Pair(zone, 1);
            var minutes = Pair(zone, 4);
            if (hours is >= 0 and <= 14 && minutes is >= 0 and < 60)
            {
                offset = TimeSpan.FromMinutes((zone[0] == '-' ? -1 : 1) * ((hours * 60) + minutes));
            }
        }

        var year = (Pair(text, 0) * 100) + Pair(text, 2);
        var month = Pair(text, 5);
        var day = Pair(text, 8);
        var hour = Pair(text, 11);
        var minute = Pair(text, 14);
        var second = Pair(text, 17);
        var isTimeOfDay = hour is >= 0 and < 24 && minute is >= 0 and < 60 && second is >= 0 and < 60;
        if ((offset is null && !zone.IsEmpty) || !TimeText.IsDate(year, month, day) || !isTimeOfDay)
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
