using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Aggregator.FirmwareSimulation;

/// <summary>A charger's calls, which go out in order and one at a time.</summary>
internal sealed class CallQueue(ChargerModel model, EventClock clock, Action<string> send)
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(30);
    private static readonly JsonSerializerOptions Json = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private readonly List<OutgoingCall> _waiting = [];
    private (string Id, OutgoingCall Call)? _unanswered;
    private bool _isOpen;
    private int _callCount;

    public static string Frame(params object[] parts) => JsonSerializer.Serialize(parts, Json);

    public void Add(OutgoingCall call)
    {
        if (_isOpen || call.IsOfTransaction)
        {
            _waiting.Add(call);
            SendNext();
        }
    }

    /// <summary>Sends a call while the queue is still closed, as only a boot notification may be.</summary>
    public void SendAhead(OutgoingCall call)
    {
        var id = $"{++_callCount}";
        var frame = Frame(2, id, call.Action, call.Payload());
        _unanswered = (id, call);
        send(model.Has(Habits.StrayComma) && call.IsReading ? WithStrayComma(frame) : frame);
        call.OnSent?.Invoke();
        clock.After(AnswerTimeout, () => Finish(id, result: null));
    }

    public void Open()
    {
        _isOpen = true;
        SendNext();
    }

    /// <summary>Keeps the calls of transactions for the next connection, an unanswered one included.</summary>
    public void Close()
    {
        if (_unanswered is var (_, call))
        {
            _waiting.Insert(0, call);
        }

        _waiting.RemoveAll(waiting => !waiting.IsOfTransaction);
        _unanswered = null;
        _isOpen = false;
    }

    /// <param name="result">Null after an error or a timeout, which cost the call.</param>
    public void Finish(string id, JsonNode? result)
    {
        if (_unanswered is not var (unansweredId, call) || id != unansweredId)
        {
            return;
        }

        _unanswered = null;
        if (result is not null)
        {
            call.OnResult?.Invoke(result);
        }

        SendNext();
    }

    // The first list to end in a reading is that of its samples.
    private static string WithStrayComma(string frame) =>
        frame.Insert(frame.IndexOf(']', StringComparison.Ordinal), ",");

    private void SendNext()
    {
        if (_isOpen && _unanswered is null && _waiting is [var next, ..])
        {
            _waiting.RemoveAt(0);
            SendAhead(next);
        }
    }
}
