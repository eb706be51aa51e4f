namespace Aggregator.Formats.Importing;

/// <summary>The words by which publishers name one thing. Short terms must be whole words of a header; long ones may be any part of it.</summary>
/// <param name="ranks">Lists of terms, the most telling list first. A term that starts with = must be the whole header.</param>
public sealed class Vocabulary(params string[] ranks)
{
    private const int ShortestPart = 5;

    /// <summary>From here on, Unicode has the East Asian scripts, in which a header's words run together.</summary>
    private const char FirstWithoutSpaces = '\u2e80';

    /// <summary>Terms that rule a header out.</summary>
    public string Never { get; init; } = "";

    /// <summary>Terms that make a header the second choice within its rank.</summary>
    public string Rather { get; init; } = "";

    public static bool Mentions(string header, string terms)
    {
        var (key, words) = (ColumnName.Key(header), ColumnName.Words(header));
        return terms
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Any(term =>
                term[0] == '=' ? ColumnName.Is(header, term[1..])
                : term.Length >= ShortestPart || term[0] >= FirstWithoutSpaces
                    ? key.Contains(term, StringComparison.Ordinal)
                : words.Contains(term)
            );
    }

    /// <summary>How well a header fits. Zero is not at all.</summary>
    public int Score(string header) =>
        Array.FindIndex(ranks, terms => Mentions(header, terms)) is >= 0 and var rank && !Mentions(header, Never)
            ? (2 * (ranks.Length - rank)) - (Mentions(header, Rather) ? 1 : 0)
            : 0;
}
