using System.Text;
using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>
/// Messages that are stored all together or not at all, with what is needed to keep them as a rejection.
/// </summary>
/// <param name="ChargerId">The sender, if it may touch only one charger's sessions.</param>
/// <param name="Body">The messages as they arrived.</param>
public sealed record Submission(string Name, ReadMessages Read, string? ChargerId, Func<ReadOnlyMemory<byte>> Body)
{
    public int Rows =>
        Read.Messages.Sum(message =>
            message switch
            {
                BaseLoadUpdated load => load.Periods.Count,
                PricesPublished prices => prices.Periods.Count,
                PositionAwarded position => position.Periods.Count,
                _ => 1,
            }
        );

    public RejectionRecord ToRejection(IReadOnlyList<FieldError> errors, DateTimeOffset now)
    {
        var body = Body().Span;
        var text = Encoding.UTF8.GetString(body[..Math.Min(body.Length, StatedLimits.RejectedBodyBytes)]);

        // PostgreSQL's text cannot hold the character 0.
        return new(Name, now, errors, text.Replace('\0', '\uFFFD'));
    }
}

/// <summary>What became of a submission. With no errors, its messages are stored.</summary>
/// <param name="IsForbidden">The messages are valid, but not the sender's to send.</param>
public sealed record Receipt(IReadOnlyList<FieldError> Errors, bool IsForbidden = false);
