using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Demo;

/// <summary>A limit that the demo's grid operator sets.</summary>
/// <param name="AfterHours">Counts from the noon at which a day starts.</param>
/// <param name="Hours">Null for a limit without an end.</param>
internal sealed record DemoLimit(string FeederId, string LimitId, int MaxKw, int AfterHours, int? Hours)
{
    /// <summary>The part of it that lies in the day.</summary>
    public LimitPeriod Period(DateTimeOffset noon) =>
        new(noon.AddHours(AfterHours), End(noon) ?? noon.AddDays(1), new(Power.FromKilowatts(MaxKw)));

    public FeederLimitUpdated Message(DateTimeOffset now, DateTimeOffset noon) =>
        new()
        {
            OccurredAt = now,
            FeederId = FeederId,
            LimitId = LimitId,
            Periods =
            [
                new()
                {
                    Start = noon.AddHours(AfterHours),
                    End = End(noon),
                    MaxKw = MaxKw,
                },
            ],
        };

    private DateTimeOffset? End(DateTimeOffset noon) => Hours is { } hours ? noon.AddHours(AfterHours + hours) : null;
}
