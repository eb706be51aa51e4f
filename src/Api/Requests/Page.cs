using System.Globalization;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.WebUtilities;

namespace Aggregator.Api;

/// <param name="Next">The address of the next page, or null on the last.</param>
public sealed record Page<TItem>(
    IReadOnlyList<TItem> Items,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Next
);

/// <summary>The query parameters that every list takes.</summary>
internal sealed record PageRequest(
    HttpRequest Request,
    [property: FromQuery(Name = "limit")] int? Limit,
    [property: FromQuery(Name = "after")] string? After
)
{
    private const int DefaultSize = 100;
    private const int LargestSize = 1000;

    /// <summary>One more than the page holds. That row only shows that there is a next page.</summary>
    public int RowsToRead => Size + 1;

    /// <summary>The cursor of a list that is ordered by a falling number.</summary>
    public long Before => NumericCursor() ?? long.MaxValue;

    /// <summary>The cursor of a list that is ordered by a rank, which changes too often to serve as a key.</summary>
    public int Offset => (int)Math.Min(NumericCursor() ?? 0, int.MaxValue - LargestSize);

    private int Size =>
        Limit switch
        {
            null => DefaultSize,
            >= 1 and <= LargestSize => Limit.Value,
            _ => throw new BadQueryException("limit", $"Must be from 1 to {LargestSize}."),
        };

    /// <summary>A page whose cursor is the key of its last row.</summary>
    public Page<TItem> ByKey<TRow, TItem>(IReadOnlyList<TRow> rows, Func<TRow, object> key, Func<TRow, TItem> item) =>
        new([.. rows.Take(Size).Select(item)], rows.Count > Size ? AddressAfter(key(rows[Size - 1])) : null);

    /// <summary>A page whose cursor counts the rows so far.</summary>
    public Page<TItem> ByOffset<TRow, TItem>(IReadOnlyList<TRow> rows, Func<TRow, TItem> item) =>
        ByKey(rows, _ => Offset + Size, item);

    private long? NumericCursor()
    {
        if (After is null)
        {
            return null;
        }

        return long.TryParse(After, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new BadQueryException("after", "Take it from the 'next' of the page before.");
    }

    private string AddressAfter(object cursor)
    {
        var query = QueryHelpers.ParseQuery(Request.QueryString.Value);
        query["after"] = Convert.ToString(cursor, CultureInfo.InvariantCulture);
        return Request.PathBase + Request.Path + QueryString.Create(query);
    }
}
