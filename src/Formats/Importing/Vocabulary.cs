namespace Aggregator.Formats.Importing;

/// <summary>
/// The words by which publishers name one thing. Short terms must be whole words of a header; long ones may be any part
/// of it.
/// </summary>
/// <param name="ranks">
/// Lists of terms, the most telling list first. A term that starts with = must be the whole header.
/// </param>
internal sealed class Vocabulary(params string[] ranks)
{
    private const int ShortestPart = 5;

    /// <summary>From here on, Unicode has the East Asian scripts, in which a header's words run together.</summary>
    private const char FirstWithoutSpaces = '\u2e80';

    /// <summary>Terms that rule a header out.</summary>
    public string Never { get; init; } = "";

    /// <summary>Terms that make a header the second choice within its rank.</summary>
    public string SecondChoice { get; init; } = "";

    public static bool Mentions(string header, string terms)
    {
        var key = ColumnName.Key(header);
        var words = ColumnName.Words(header);
        return terms.Split(' ', StringSplitOptions.RemoveEmptyEntries).Any(IsMentioned);

        bool IsMentioned(string term)
        {
            if (term[0] == '=')
            {
                return ColumnName.Is(header, term[1..]);
            }

            var mayBePartOfWord = term.Length >= ShortestPart || term[0] >= FirstWithoutSpaces;
            return mayBePartOfWord ? key.Contains(term, StringComparison.Ordinal) : words.Contains(term);
        }
    }

    /// <summary>How well a header fits. Zero is not at all.</summary>
    public int Score(string header)
    {
        var rank = Array.FindIndex(ranks, terms => Mentions(header, terms));
        if (rank < 0 || Mentions(header, Never))
        {
            return 0;
        }

        var score = 2 * (ranks.Length - rank);
        return Mentions(header, SecondChoice) ? score - 1 : score;
    }
}
