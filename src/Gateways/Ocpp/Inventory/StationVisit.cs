using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Inventory;

/// <summary>What one socket has shown of its charger, and how much of it <see cref="StationPresence"/> has stored.</summary>
/// <param name="writeSoon">Asks for a write, and completes with it.</param>
internal sealed class StationVisit(
    string chargerId,
    Guid connectionId,
    string protocol,
    Func<Task> writeSoon,
    TimeProvider time
) : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(250);

    private StationReport? _writtenReport;
    private long _writtenToken;

    public string ChargerId => chargerId;

    public Guid ConnectionId => connectionId;

    /// <summary>What the charger has said on this socket alone.</summary>
    public StationReport Report { get; private set; } = new() { Protocol = protocol };

    /// <summary>Whether there was a call since the last contact was stored.</summary>
    public bool HasCalled { get; set; }

    public bool IsClosed { get; private set; }

    /// <summary>Waits briefly for a boot or a status to be stored, so that it shows once it is answered.</summary>
    public async Task NoteAsync(Call call, CancellationToken cancellation)
    {
        var before = Report;
        HasCalled = true;
        Report = before.After(call, time.Now());
        if (!ReferenceEquals(Report, before))
        {
            await ChangeSignal.WaitAsync(writeSoon(), LongestWait, TimeProvider.System, cancellation);
        }
    }

    public bool HasNews(long token) => IsClosed || token != _writtenToken || !ReferenceEquals(Report, _writtenReport);

    public void NoteWritten(StationReport report, long token)
    {
        _writtenReport = report;
        _writtenToken = token;
    }

    public void Dispose()
    {
        IsClosed = true;
        _ = writeSoon();
    }
}
