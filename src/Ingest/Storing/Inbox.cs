using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Threading.Channels;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Ingest;

/// <summary>
/// The one way in, for the bus, HTTP and the gateways alike. Whatever arrives while a batch is being stored becomes the
/// next batch, so a lone message waits for no timer, and a flood shares few commits.
/// </summary>
public sealed partial class Inbox : IInbox, IAsyncDisposable
{
    /// <summary>
    /// How many messages may wait for the inbox at once. More is slower: the garbage collector copies every one that
    /// waits.
    /// </summary>
    public const int InFlight = 500;

    /// <summary>
    /// About how many rows a batch may write, which bounds its memory and how long it holds up other writers.
    /// </summary>
    private const int BatchRows = 5_000;

    /// <summary>Half of what a queue has in flight, so that the next batch is read while this one is stored.</summary>
    private const int BatchSubmissions = InFlight / 2;

    private static readonly JsonSerializerOptions BodyOptions = new(WireJson.Options)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <summary>An unready process is sent nothing, so it must try again without waiting for a success.</summary>
    private static readonly TimeSpan FailingFor = TimeSpan.FromSeconds(30);

    private readonly Channel<Pending> _queue = Channel.CreateBounded<Pending>(
        new BoundedChannelOptions(20_000) { SingleReader = true }
    );
    private readonly Database _database;
    private readonly ChangeSignal _signal;
    private readonly IngestMetrics _metrics;
    private readonly TimeProvider _time;
    private readonly ILogger<Inbox> _logger;
    private readonly Task _writing;
    private volatile Breakdown? _breakdown;

    public Inbox(
        Database database,
        ChangeSignal signal,
        IngestMetrics metrics,
        TimeProvider time,
        ILogger<Inbox> logger
    )
    {
        _database = database;
        _signal = signal;
        _metrics = metrics;
        _time = time;
        _logger = logger;

        // The loop must not take on the trace of whichever request happened to create it.
        using (ExecutionContext.SuppressFlow())
        {
            _writing = Task.Run(WriteAsync);
        }
    }

    /// <summary>Whether the last batch, a short while ago, found the database in need of repair.</summary>
    public bool IsFailing => _breakdown is { } last && _time.GetElapsedTime(last.Timestamp) < FailingFor;

    public async Task<IReadOnlyList<FieldError>> SubmitAsync(
        IReadOnlyList<InboundMessage> messages,
        string? chargerId,
        CancellationToken cancellation
    )
    {
        if (messages.Count == 0)
        {
            return [];
        }

        var errors = new FieldErrors();
        var now = _time.GetUtcNow();
        foreach (var (index, message) in messages.Index())
        {
            MessageRules.Check(message, new(messages.Count == 1 ? "" : $"[{index}]", errors), now);
        }

        // A rejection is filed under the kind of the first message at fault.
        var isValid = errors.Errors.Count == 0;
        var named = isValid ? messages[0] : messages.First(message => MessageRules.Check(message, now).Count > 0);
        var read = new ReadMessages(isValid ? messages : [], errors.Errors);
        var submission = new Submission(MessageKind.Of(named).Name, read, chargerId, () => BodyOf(messages));
        var receipt = await SubmitAsync(submission, cancellation);
        return receipt.Errors;
    }

    /// <summary>Reads a body, and stores either its messages or its rejection.</summary>
    /// <exception cref="StorageUnavailableException">The database is away. Submitting again is always safe.</exception>
    public Task<Receipt> SubmitAsync(
        MessageKind kind,
        ReadOnlyMemory<byte> body,
        BodyShape shape,
        string? chargerId,
        CancellationToken cancellation
    ) =>
        SubmitAsync(
            new(kind.Name, MessageReader.Read(kind, body, shape, _time.GetUtcNow()), chargerId, () => body),
            cancellation
        );

    public async ValueTask DisposeAsync()
    {
        _queue.Writer.TryComplete();
        await _writing;
    }

    private static byte[] BodyOf(IReadOnlyList<InboundMessage> messages)
    {
        object body = messages.Count == 1 ? messages[0] : messages.ToArray<object>();
        return JsonSerializer.SerializeToUtf8Bytes(body, BodyOptions);
    }

    private async Task<Receipt> SubmitAsync(Submission submission, CancellationToken cancellation)
    {
        var pending = new Pending(
            submission,
            new(TaskCreationOptions.RunContinuationsAsynchronously),
            Activity.Current?.Context,
            cancellation
        );
        await _queue.Writer.WriteAsync(pending, cancellation);
        return await pending.Done.Task.WaitAsync(cancellation);
    }

    private async Task WriteAsync()
    {
        while (await _queue.Reader.WaitToReadAsync())
        {
            List<Pending> batch = [];
            var rows = 0;
            while (rows < BatchRows && batch.Count < BatchSubmissions && _queue.Reader.TryRead(out var next))
            {
                if (!next.Cancellation.IsCancellationRequested)
                {
                    batch.Add(next);
                    rows += next.Submission.Rows;
                }
            }

            try
            {
                if (batch.Count > 0)
                {
                    await StoreAsync([.. batch]);
                }
            }
            catch (Exception failure)
            {
                // Without memory even the recovery fails, and this loop must outlive that.
                HandBack(batch, failure);
            }
        }
    }

    private async Task StoreAsync(Pending[] batch)
    {
        using var activity = IngestMetrics.StartBatch(batch.Select(pending => pending.Trace));
        try
        {
            var started = _time.GetTimestamp();
            await using var db = _database.Open();
            var receipts = await InputStore.StoreAsync(
                db,
                Array.ConvertAll(batch, pending => pending.Submission),
                _time,
                CancellationToken.None
            );
            _breakdown = null;
            _signal.Pulse();
            _metrics.BatchStored(_time.GetElapsedTime(started));
            foreach (var (pending, receipt) in batch.Zip(receipts))
            {
                _metrics.Count(pending.Submission, receipt);
                pending.Done.TrySetResult(receipt);
            }

            // One line for a batch, or a broken sender would flood the log.
            var first = Array.FindIndex(receipts, receipt => receipt.Errors.Count > 0);
            if (first >= 0)
            {
                var count = receipts.Count(receipt => receipt.Errors.Count > 0);
                var error = receipts[first].Errors[0];
                LogRejected(_logger, count, batch[first].Submission.Name, error.Field, error.Reason);
            }
        }
        catch (Exception failure)
        {
            activity?.SetStatus(ActivityStatusCode.Error);
            await RecoverAsync(batch, failure);
        }
    }

    /// <summary>
    /// An outage is the callers' to wait out. Any other failure is narrowed down to the submissions that meet it, and
    /// these are rejected only if their own values are the cause.
    /// </summary>
    private async Task RecoverAsync(Pending[] batch, Exception failure)
    {
        var needsRepair = Database.NeedsRepair(failure);
        if (needsRepair)
        {
            _breakdown = new(_time.GetTimestamp());
        }

        if (needsRepair || Database.IsOutage(failure))
        {
            LogUnavailable(_logger, failure.GetBaseException().Message);
            HandBack(batch, failure);
            return;
        }

        if (batch is not [var only])
        {
            await StoreAsync(batch[..(batch.Length / 2)]);
            await StoreAsync(batch[(batch.Length / 2)..]);
            return;
        }

        if (only.Submission.Read.Messages is [] || !IsCausedByValues(failure))
        {
            LogHandedBack(_logger, failure, only.Submission.Name);
            HandBack(batch, failure);
            return;
        }

        LogUnstorable(_logger, failure, only.Submission.Name);
        ReadMessages refused = new(
            [],
            [new(FieldErrors.WholeMessage, "could not be stored; the service's log says why")]
        );
        await StoreAsync([only with { Submission = only.Submission with { Read = refused } }]);
    }

    private static bool IsCausedByValues(Exception failure) =>
        Database.RefusesValues(failure) || failure.GetBaseException() is ArgumentException or ArithmeticException;

    /// <summary>Tells the callers to submit again.</summary>
    private static void HandBack(IEnumerable<Pending> batch, Exception failure)
    {
        foreach (var pending in batch)
        {
            pending.Done.TrySetException(new StorageUnavailableException(failure));
        }
    }

    [LoggerMessage(LogLevel.Error, "A {Name} could not be stored, and its sender is to try again")]
    private static partial void LogHandedBack(ILogger logger, Exception failure, string name);

    [LoggerMessage(LogLevel.Warning, "Rejected {Count}, of which the first is a {Name} whose {Field} {Reason}")]
    private static partial void LogRejected(ILogger logger, int count, string name, string field, string reason);

    [LoggerMessage(LogLevel.Warning, "Messages cannot be stored at present: {Cause}")]
    private static partial void LogUnavailable(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "A valid {Name} could not be stored, and is kept as a rejection")]
    private static partial void LogUnstorable(ILogger logger, Exception failure, string name);

    private sealed record Breakdown(long Timestamp);

    private sealed record Pending(
        Submission Submission,
        TaskCompletionSource<Receipt> Done,
        ActivityContext? Trace,
        CancellationToken Cancellation
    );
}
