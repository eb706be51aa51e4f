using System.Text;
using NodaTime;

namespace Aggregator.Formats;

public enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Which of the two hours is meant on the night when the clocks go back.</summary>
public enum RepeatedHour
{
    First,
    Second,
}

/// <summary>Settles what a file leaves open. Each is needed only where the file itself gives no evidence.</summary>
public sealed record ReadOptions
{
    public DateTimeZone? TimeZone { get; init; }

    public Encoding? Encoding { get; init; }

    public DateOrder? DateOrder { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public RepeatedHour? RepeatedHour { get; init; }

    /// <summary>
    /// Undoes what a spreadsheet does to dates that it reads in the wrong order: it swaps day and month wherever that
    /// gives a date, and saves those with the year first.
    /// </summary>
    public bool SwapsDayAndMonth { get; init; }

    /// <summary>Hears of everything that a reader assumed or left out. It may be called from several threads.</summary>
    public Action<string> Note { get; init; } = _ => { };
}
