using System.Text.Json.Nodes;

namespace Aggregator.FirmwareSimulation;

/// <summary>The firmware's connection to its server: it connects, boots, sends heartbeats, and comes back.</summary>
internal sealed class Uplink
{
    private static readonly TimeSpan ReconnectAfter = TimeSpan.FromSeconds(10);

    private readonly ChargerModel _model;
    private readonly Protocol _protocol;
    private readonly ChargerTime _time;
    private readonly SimulatedSite _site;
    private Wire? _wire;
    private bool _hasBooted;
    private int _heartbeatSeconds;
    private int _secondsSinceHeartbeat;

    public Uplink(ChargerModel model, Protocol protocol, ChargerTime time, SimulatedSite site)
    {
        _model = model;
        _protocol = protocol;
        _time = time;
        _site = site;
        Calls = new(model, site.Clock, frame => _wire.SendToServer(frame));
    }

    public CallQueue Calls { get; }

    public bool IsOnline => _wire is not null && _hasBooted;

    /// <summary>Gives the result of one of the server's calls, or null for an action that it lacks.</summary>
    public required Func<string, JsonNode, object?> Answer { get; init; }

    /// <summary>Is told whether the charger has just booted, or only reconnected.</summary>
    public required Action<bool> OnOnline { get; init; }

    /// <summary>The first time that the server, and no habit alone, cost the charger its connection.</summary>
    public string? Complaint { get; private set; }

    public void Connect()
    {
        var wire = new Wire(_model, _site.Clock, _site.Log) { OnFrame = Receive, OnCut = Complain };
        _wire = wire;
        _site.Accept(wire, _model.Id, _model.Has(Habits.NoSubprotocol) ? null : _protocol.Subprotocol);
        _site.Clock.After(_hasBooted ? TimeSpan.Zero : _model.BootDelay, () =>
        {
            if (_wire == wire)
            {
                Greet();
            }
        });
    }

    public void Disconnect(TimeSpan awayFor, bool reboots)
    {
        _hasBooted &= !reboots;
        if (_wire is null)
        {
            return;
        }

        _wire.Close();
        _wire = null;
        Calls.Close();
        _site.Clock.After(awayFor, Connect);
    }

    public void Tick()
    {
        _wire?.WatchSilence();
        if (IsOnline && ++_secondsSinceHeartbeat >= _heartbeatSeconds)
        {
            _secondsSinceHeartbeat = 0;
            Calls.Add(new("Heartbeat", () => new { }));
        }
    }

    private void Greet()
    {
        if (_hasBooted)
        {
            Calls.Open();
            OnOnline(false);
            return;
        }

        Calls.SendAhead(_protocol.Boot() with { OnResult = FinishBoot });
    }

    // As MicroOcpp's BootNotification::processConf, which gives up on an answer whose time it cannot read.
    private void FinishBoot(JsonNode result)
    {
        if ((string)result["status"] != "Accepted" || !_time.CanRead((string)result["currentTime"]))
        {
            Complain($"cannot boot on {result.ToJsonString()}");
            return;
        }

        _hasBooted = true;
        _heartbeatSeconds = (int)result["interval"];
        Calls.Open();
        OnOnline(true);
    }

    private void Receive(string text)
    {
        var frame = JsonNode.Parse(text).AsArray();
        var type = (int)frame[0];
        var id = (string)frame[1];
        if (type != 2)
        {
            Calls.Finish(id, type == 3 ? frame[2] : null);
            return;
        }

        if (!_hasBooted && _model.Has(Habits.RestartsOnEarlyCall))
        {
            Complain($"got {frame[2]} before it had booted");
            return;
        }

        _wire.SendToServer(
            Answer((string)frame[2], frame[3]) is { } result
                ? CallQueue.Frame(3, id, result)
                : CallQueue.Frame(4, id, "NotImplemented", "", new { })
        );
    }

    private void Complain(string reason)
    {
        Complaint ??= $"At {_site.Clock.Now:T} {_model.Id} {reason}.";
        Disconnect(ReconnectAfter, reboots: false);
    }
}
