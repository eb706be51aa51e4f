using System.Globalization;
using System.Text.RegularExpressions;

namespace Aggregator.Formats;

/// <summary>A date and time as written, before it is known which of its first three numbers is the day.</summary>
/// <param name="Order">The order of the three numbers, where the spelling shows it.</param>
/// <param name="Zone">An offset, an abbreviation, a zone's name or nothing.</param>
internal readonly partial record struct TimeText(
    int First,
    int Second,
    int Third,
    DateOrder? Order,
    TimeSpan? TimeOfDay,
    string Zone
)
{
    private static readonly string[] Months =
    [
        "jan jän ene gen",
        "feb fév fev",
        "mar mär mrz maa mrt",
        "apr avr abr",
        "may mai mei maj mag",
        "jun juin giu",
        "jul juil lug",
        "aug aoû ago",
        "sep set",
        "oct okt ott out",
        "nov",
        "dec dez déc des dic",
    ];

    /// <summary>What stands between the three numbers.</summary>
    public char Separator { get; init; }

    public static bool IsDate(int year, int month, int day) =>
        year is >= 1970 and < 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);

    public static TimeText? Parse(ReadOnlySpan<char> cell)
    {
        var text = NumberText.Plain(cell).Trim().TrimStart('\'');
        if (FromCount(text) is { } counted)
        {
            return counted;
        }

        var match = Pattern().Match(text);
        if (!match.Success)
        {
            return null;
        }

        int Number(string group) =>
            match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var hour = Number("hour");
        var half = match.Groups["half"].Value.ToUpperInvariant();
        var fraction = double.Parse($"0.{match.Groups["fraction"].Value}0", CultureInfo.InvariantCulture);
        var time = new TimeSpan(
            half == "" ? hour : (hour % 12) + (half == "P" ? 12 : 0),
            Number("minute"),
            Number("second")
        );
        if (time > TimeSpan.FromDays(1) || (half != "" && hour > 12))
        {
            return null;
        }

        var timeOfDay = match.Groups["hour"].Success ? time + TimeSpan.FromSeconds(fraction) : (TimeSpan?)null;
        var zone = match.Groups["zone"].Value;

        // "2026-01-15 00-01" is the day's first hour, and not midnight at an offset of -01.
        if (zone is ['-', ..] && !match.Groups["minute"].Success && text[match.Groups["hour"].Index - 1] != 'T')
        {
            return null;
        }

        var name = match.Groups["name"].Value;
        if (match.Groups["year"].Success)
        {
            // Some exports pad a year of two digits to 0014. Years such as 0001 stand for no date at all.
            var year =
                Number("year") + (match.Groups["year"].Length == 2 || Number("year") is >= 10 and < 100 ? 2000 : 0);
            return new(
                year,
                name == "" ? Number("month") : MonthOf(name),
                Number("day"),
                DateOrder.Ymd,
                timeOfDay,
                zone
            );
        }

        return new(Number("a"), Number("b"), Number("c"), null, timeOfDay, zone)
        {
            Separator = match.Groups["mark"].ValueSpan[0],
        };
    }

    /// <summary>The clock time where the numbers are in that order, or null where there is then no such day.</summary>
    public DateTime? Clock(DateOrder order)
    {
        var (year, month, day) = order switch
        {
            DateOrder.Dmy => (Third, Second, First),
            DateOrder.Mdy => (Third, First, Second),
            _ => (First, Second, Third),
        };
        year += year < 100 && Order is null ? 2000 : 0;
        return IsDate(year, month, day) ? new DateTime(year, month, day) + (TimeOfDay ?? TimeSpan.Zero) : null;
    }

    /// <summary>The orders in which this is a date. Years come first in two digits only between dashes.</summary>
    public List<DateOrder> PossibleOrders()
    {
        List<DateOrder> orders = Order is { } known ? [known] : [DateOrder.Dmy, DateOrder.Mdy];
        if (Order is null && Separator == '-' && Third < 100)
        {
            orders.Add(DateOrder.Ymd);
        }

        var self = this;
        return orders.FindAll(order => self.Clock(order) is not null);
    }

    private static int MonthOf(string name) =>
        Array.FindIndex(Months, spellings =>
            spellings.Split(' ').Any(s => name.StartsWith(s, StringComparison.OrdinalIgnoreCase))
        ) + 1;

    /// <summary>
    /// Unix time in seconds or milliseconds, or a spreadsheet's count of days. Their ranges do not overlap.
    /// </summary>
    private static TimeText? FromCount(string text)
    {
        var isNumber = double.TryParse(
            text.Replace(',', '.'),
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var count
        );
        if (!isNumber)
        {
            return null;
        }

        return count switch
        {
            >= 36_526 and < 73_051 => At(new DateTime(1899, 12, 30).AddSeconds(Math.Round(count * 86_400)), ""),
            >= 9e8 and < 2.01e9 => At(DateTime.UnixEpoch.AddSeconds(count), "Z"),
            >= 9e11 and < 4e12 => At(DateTime.UnixEpoch.AddMilliseconds(count), "Z"),
            _ => null,
        };

        static TimeText At(DateTime clock, string zone) =>
            new(clock.Year, clock.Month, clock.Day, DateOrder.Ymd, clock.TimeOfDay, zone);
    }

    [GeneratedRegex(
        """
            ^(\p{L}{2,10}\.?,?\ +)??  # a weekday
            (   (?<year>[0-9]{4})[-/.年]\ ?((?<month>[0-9]{1,2})|(?<name>\p{L}{3,10}))
                [-/.月]\ ?(?<day>[0-9]{1,2})[.日]?
              | (?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})
              | (?<a>[0-9]{1,2})(?<mark>[-/.])\ ?(?<b>[0-9]{1,2})\k<mark>\ ?(?<c>[0-9]{4}|[0-9]{2}(?![0-9]))\.?
              | (?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[-/\ ]?(?<name>\p{L}{3,10})\.?,?
                [-/\ ]?(?<year>[0-9]{4}|[0-9]{2}(?![0-9]))
              | (?<name>\p{L}{3,10})\.?[-\ ](?<day>[0-9]{1,2})(st|nd|rd|th)?,?[-\ ](?<year>[0-9]{4})
            )
            (   (   (T|_|,?\ +((at|um|kl\.?|-)\ +)?)(?<hour>[0-9]{1,2})
                    ([:.h](?<minute>[0-5][0-9])([:.](?<second>[0-5][0-9])([.,](?<fraction>[0-9]{1,9}))?)?)?
                  | [T\ ]?(?<hour>[0-9]{2})(?<minute>[0-5][0-9])(?<second>[0-5][0-9])?
                )
                (\ ?(?<half>[AP])\.?M\.?)?(\ Uhr)?
                (\ ?[(\[]?(?<zone>((UTC|GMT)\ ?)?[-+][0-9]{1,2}(:?[0-9]{2})?|[A-Z]{1,4}|[A-Z]+/[A-Z_/-]+)[)\]]?)?
                (?(zone)(\ ?[(\[][A-Z_/\ -]+[)\]]|\ [A-Z]{3,4})?)  # a zone's name after its offset
            )?$
            """,
        RegexOptions.IgnorePatternWhitespace
            | RegexOptions.IgnoreCase
            | RegexOptions.ExplicitCapture
            | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();
}
