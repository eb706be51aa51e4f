using System.Text.RegularExpressions;

namespace Aggregator.Formats;

/// <summary>What a number measures. Numbers are handed on in kW, kWh, currency per MWh and hours.</summary>
public enum Quantity
{
    Power,
    Energy,
    Price,
    Duration,
    Count,
}

/// <param name="Factor">Takes a number in this unit to the one that its quantity is handed on in.</param>
public sealed record Unit(string Name, double Factor);

public static partial class Units
{
    private static readonly string[] CentWords = "c ct cts cent cents eurocent p pence snt øre öre ore rp gr".Split(
        ' '
    );

    public static Unit Standard(Quantity quantity) =>
        quantity switch
        {
            Quantity.Power => new("kW", 1),
            Quantity.Energy => new("kWh", 1),
            Quantity.Price => new("per MWh", 1),
            Quantity.Count => new("without a unit", 1),
            _ => new("hours", 1),
        };

    /// <summary>
    /// The unit that a header or a label names, such as <c>Energy (Wh)</c> or <c>ct/kWh</c>. The last one named counts.
    /// </summary>
    public static Unit? Find(string label, Quantity quantity)
    {
        var words = ColumnName.Words(label);
        var isInCents = label.Contains('¢') || words.Any(IsCent);
        return words
            .Select(word => Named(word is [.., 'k' or 'm', 'w', 'h'] ? word[^3..] : word, quantity, isInCents))
            .LastOrDefault(unit => unit is not null);
    }

    /// <summary>Whether a cell could be part of a row of units, as opposed to a row of data.</summary>
    public static bool IsLabel(string cell) =>
        cell is "" or "-"
        || (!cell.Any(char.IsAsciiDigit) && (cell is ['[' or '(', .., ']' or ')'] || Label().IsMatch(cell)));

    private static bool IsCent(string word) => CentWords.Contains(word);

    private static Unit? Named(string word, Quantity quantity, bool isInCents) =>
        (quantity, word) switch
        {
            (Quantity.Power, "w" or "watt" or "watts") => new("W", 0.001),
            (Quantity.Power, "kw") or (Quantity.Energy, "kwh") or (Quantity.Price, "mwh") => Standard(quantity),
            (Quantity.Power, "mw") => new("MW", 1000),
            (Quantity.Energy, "wh") => new("Wh", 0.001),
            (Quantity.Energy, "mwh") => new("MWh", 1000),
            (Quantity.Price, "kwh") => isInCents ? new("hundredths per kWh", 10) : new("per kWh", 1000),
            (Quantity.Duration, "h" or "hr" or "hrs" or "hour" or "hours") => Standard(quantity),
            (Quantity.Duration, "min" or "mins" or "minute" or "minutes") => new("minutes", 1 / 60.0),
            (Quantity.Duration, "s" or "sec" or "secs" or "second" or "seconds") => new("seconds", 1 / 3600.0),
            _ => null,
        };

    [GeneratedRegex(
        @"^(\S{0,8} ?(/|per) ?)?[km]?wh?$|^(h|min|s|utc|cet|eur|gbp|usd|chf|nok|sek|dkk|ct|\p{Sc}|%)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Label();
}
