using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Aggregator.Ingest;

public sealed class IngestMetrics
{
    private const string Name = "Aggregator.Ingest";
    private const int MostLinks = 32;

    private static readonly ActivitySource Source = new(Name);

    private readonly Counter<long> _messages;
    private readonly Counter<long> _rejections;
    private readonly Histogram<double> _batchSeconds;

    public IngestMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(Name);
        _messages = meter.CreateCounter<long>(
            "aggregator.messages",
            "{message}",
            "Inbound messages stored, repeats included."
        );
        _rejections = meter.CreateCounter<long>(
            "aggregator.rejections",
            "{rejection}",
            "Inbound messages or arrays refused."
        );
        _batchSeconds = meter.CreateHistogram<double>(
            "aggregator.ingest.batch.duration",
            "s",
            "The time to store a batch.",
            null,
            new() { HistogramBucketBoundaries = [0.005, 0.02, 0.1, 0.5, 2, 10] }
        );

        // A counter that first shows at 1 has no increase, so an alert on it would miss the first rejection.
        foreach (var kind in MessageKind.All)
        {
            _messages.Add(0, Tag(kind.Name));
            _rejections.Add(0, Tag(kind.Name));
        }
    }

    /// <summary>A batch serves many traces, so it links to them and is the child of none.</summary>
    public static Activity? StartBatch(IEnumerable<ActivityContext?> traces) =>
        Source.StartActivity(
            "store messages",
            ActivityKind.Internal,
            default(ActivityContext),
            links: traces.OfType<ActivityContext>().Take(MostLinks).Select(trace => new ActivityLink(trace))
        );

    public void BatchStored(TimeSpan duration) => _batchSeconds.Record(duration.TotalSeconds);

    public void Count(Submission submission, Receipt receipt)
    {
        if (receipt.Errors.Count > 0)
        {
            _rejections.Add(1, Tag(submission.Name));
            return;
        }

        foreach (var message in submission.Read.Messages)
        {
            _messages.Add(1, Tag(MessageKind.Of(message).Name));
        }
    }

    private static KeyValuePair<string, object?> Tag(string name) => new("name", name);
}
