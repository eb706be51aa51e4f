namespace Aggregator.Formats;

/// <summary>
/// Keeps text such as <c>=1+1</c> from running as a formula, by a leading apostrophe that our readers take off again.
/// </summary>
internal static class SpreadsheetText
{
    public const char Guard = '\'';

    /// <summary>
    /// Text that already looks guarded is guarded once more, so that every text comes back as it was.
    /// </summary>
    public static bool NeedsGuard(ReadOnlySpan<char> text) =>
        text.TrimStart(Guard).TrimStart(' ') switch
        {
            ['-', _, ..] and [_, .. var digits] when !digits.ContainsAnyExceptInRange('0', '9') => false,
            ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n' or '＝' or '＋' or '－' or '＠', ..] => true,
            _ => false,
        };

    public static ReadOnlySpan<char> Unguard(ReadOnlySpan<char> text) =>
        text is [Guard, .. var rest] && NeedsGuard(rest) ? rest : text;
}
