using System.Globalization;
using Aggregator.Gateways.OpenAdr;

namespace Aggregator.Gateways.Tests;

public sealed class DurationTests
{
    private static readonly DateTimeOffset LeapDay = new(2028, 2, 29, 0, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData("PT0S", "2028-02-29T00:00Z")]
    [InlineData("PT90M", "2028-02-29T01:30Z")]
    [InlineData("P1DT", "2028-03-01T00:00Z")]
    [InlineData("P1Y1M1W1DT1H1M1.5S", "2029-04-06T01:01:01.5Z")]
    [InlineData("PT0.30000000000000004S", "2028-02-29T00:00:00.3Z")]
    public void A_duration_ends_by_the_calendar(string text, string end) =>
        Assert.Equal(
            DateTimeOffset.Parse(end, CultureInfo.InvariantCulture),
            EventDurations.Parse(text).After(LeapDay)
        );

    [Theory]
    [InlineData("P9999Y")]
    [InlineData("P9999999D")]
    [InlineData("P4294967297Y")]
    [InlineData("PT99999999999H")]
    [InlineData("PT9223372036854775807S")]
    public void Centuries_are_for_ever(string text) =>
        Assert.Equal(DateTimeOffset.MaxValue, EventDurations.Parse(text).After(LeapDay));

    [Theory]
    [InlineData("")]
    [InlineData("P")]
    [InlineData("PT")]
    [InlineData("PT-5M")]
    [InlineData("-PT5M")]
    [InlineData("PT1.5H")]
    [InlineData("PT5M1H")]
    [InlineData("pt5m")]
    public void Anything_else_is_refused(string text) =>
        Assert.Throws<FormatException>(() => EventDurations.Parse(text));
}
