using Aggregator.Aggregation.Bids;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Ingest;
using Aggregator.Market;

namespace Aggregator.Api;

internal sealed record ProofPeriod(DateTimeOffset Start, DateTimeOffset End);

/// <param name="Kind"><c>too-much</c> or <c>too-little</c>.</param>
/// <param name="BoundKwh">The most, or the least, that the fleet can take in these periods together.</param>
internal sealed record ProofView(
    string Kind,
    string Reason,
    double AskedKwh,
    double BoundKwh,
    IReadOnlyList<ProofPeriod> Periods
);

/// <param name="DeviationKwh">The least sum over the slots of the absolute difference.</param>
/// <param name="Nearest">A deliverable profile with that deviation, over the times that were checked.</param>
internal sealed record CheckAnswer(
    bool Deliverable,
    double DeviationKwh,
    IReadOnlyList<ProofView> Proofs,
    IReadOnlyList<PowerKwPeriod> Nearest
);

/// <summary>
/// Can a zone's fleet, or the cars below one feeder, deliver this profile? Times that it does not cover are free.
/// </summary>
/// <param name="Expected">Whether the cars expected from history count too, as they do in a day-ahead bid.</param>
internal sealed record ProfileQuestion(
    IReadOnlyList<PowerKwPeriod> Periods,
    string? Zone = null,
    string? FeederId = null,
    bool Expected = false
)
{
    private static readonly TimeSpan FarthestAhead = TimeSpan.FromDays(7);

    /// <summary>
    /// A question is a position that is not stored, and is read by the same rules. It counts only if there are no
    /// errors.
    /// </summary>
    public static (ProfileQuestion Question, IReadOnlyList<FieldError> Errors) Read(
        ReadOnlyMemory<byte> body,
        DateTimeOffset now
    )
    {
        ProfileQuestion question = new([]);
        var kind = new MessageKind("check", typeof(PositionAwarded), json =>
        {
            var periods = json.Periods(period => new PowerKwPeriod
            {
                Start = period.Time("start"),
                End = period.Time("end"),
                PowerKw = period.Number("powerKw"),
            });
            question = new(
                periods,
                json.OptionalText("zone"),
                json.OptionalText("feederId"),
                json.OptionalFlag("expected") ?? false
            );
            return new PositionAwarded
            {
                OccurredAt = now,
                Zone = question.Zone,
                Periods = periods,
            };
        });
        var errors = MessageReader.Read(kind, body, BodyShape.OneMessage, now).Errors;
        return (question, errors.Count > 0 ? errors : [.. question.Errors(now)]);
    }

    public CheckAnswer AnswerFor(ZoneState fleet)
    {
        var from = FirstOpenSlot(fleet.Live.Now);
        List<PowerPeriod> profile =
        [
            .. Periods
                .Where(period => period.End > from)
                .OrderBy(period => period.Start)
                .Select(period => new PowerPeriod(
                    Times.Max(period.Start, from),
                    period.End,
                    Power.FromKilowatts(period.PowerKw)
                )),
        ];
        var end = profile
            .Select(period => period.End + DeliveryWindow.Margin)
            .Append(fleet.HorizonEnd)
            .Max()
            .Ceiling(MarketSlots.Length);
        var reach = Deliverability.Of(fleet.Problem(end, Expected) with { Position = profile });
        var proofs = reach.Proofs.Select(proof => new ProofView(
            proof.IsTooMuch ? "too-much" : "too-little",
            proof.Reason,
            Kwh(proof.Asked),
            Kwh(proof.Bound),
            [.. proof.Periods.Select(period => new ProofPeriod(period.Start, period.End))]
        ));
        var nearest = reach.Nearest.Select(period => new PowerKwPeriod
        {
            Start = period.Start,
            End = period.End,
            PowerKw = period.Power.Kilowatts,
        });
        return new(reach.IsDeliverable, Kwh(reach.Deviation), [.. proofs], [.. nearest]);
    }

    /// <summary>The quarter hour under way can no longer be traded, and its mean is partly in the past.</summary>
    private static DateTimeOffset FirstOpenSlot(DateTimeOffset now) => now.Ceiling(MarketSlots.Length);

    private static double Kwh(Energy energy) => Math.Round(energy.KilowattHours, 3);

    private IEnumerable<FieldError> Errors(DateTimeOffset now)
    {
        if (Zone is not null && FeederId is not null)
        {
            yield return new("feederId", "must not be given together with zone");
        }

        if (!Periods.Any(period => period.End > FirstOpenSlot(now)))
        {
            yield return new("periods", "must reach past the quarter hour that is under way");
        }
        else if (Periods.Any(period => period.End > now + FarthestAhead))
        {
            yield return new("periods", $"must end within {FarthestAhead.Days} days from now");
        }
    }
}
