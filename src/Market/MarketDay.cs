using NodaTime;

namespace Aggregator.Market;

/// <summary>
/// A calendar day on the market's clock. It has 92 or 100 quarter hours when that clock changes, and else 96.
/// </summary>
public sealed record MarketDay(DateOnly Date, DateTimeOffset Start, DateTimeOffset End)
{
    public static MarketDay Of(DateOnly date, DateTimeZone timeZone) =>
        new(date, StartOf(date, timeZone), StartOf(date.AddDays(1), timeZone));

    public static MarketDay Containing(DateTimeOffset time, DateTimeZone timeZone) =>
        Of(Instant.FromDateTimeOffset(time).InZone(timeZone).Date.ToDateOnly(), timeZone);

    private static DateTimeOffset StartOf(DateOnly date, DateTimeZone timeZone) =>
        timeZone.AtStartOfDay(LocalDate.FromDateOnly(date)).ToInstant().ToDateTimeOffset();
}
