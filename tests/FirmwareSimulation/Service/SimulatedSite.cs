using System.Runtime.ExceptionServices;
using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp;
using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Storage;
using Aggregator.Studies.Simulation;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Hosting.Internal;
using Microsoft.Extensions.Logging.Abstractions;

namespace Aggregator.FirmwareSimulation;

/// <summary>
/// The service as a charger meets it: the gateway's own endpoint and connections, before the real ingest, planning and
/// dispatch logic. Only the database and the sockets are in memory.
/// </summary>
internal sealed class SimulatedSite : IAlertStore, IChargerAccess, IDisposable
{
    // The longest that the registry takes to notice a setpoint.
    private static readonly TimeSpan FeedLatency = TimeSpan.FromMilliseconds(100);

    private readonly SimulatedService _service;
    private readonly ConnectionRegistry _registry;
    private readonly OcppEndpoint _endpoint;
    private readonly ITimer _work;
    private readonly Func<InboundMessage, InboundMessage> _sabotage;
    private readonly Dictionary<string, SetpointIssued> _setpoints = [];
    private int _alertsLogged;

    /// <param name="sabotage">Falsifies the gateway's messages.</param>
    public SimulatedSite(
        EventClock clock,
        OcppSettings settings,
        Func<InboundMessage, InboundMessage> sabotage,
        Action<string>? log
    )
    {
        Clock = clock;
        Log = log;
        _sabotage = sabotage;
        _service = new(clock.Now, new() { HorizonHours = 3, TimeZone = "UTC" }, Deliver);
        _work = clock.CreateTimer(_ => Work(), state: null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

        // The registry is not started, and so never opens a database. Deliver wakes its connections. No charger
        // has a back office.
        _registry = new(database: null, new(), clock, NullLogger<ConnectionRegistry>.Instance);
        _endpoint = new(
            this,
            new MemoryStations(_service.Store, message => Ingest(_sabotage(message)), settings, clock),
            _registry,
            presence: null,
            relays: null,
            this,
            settings,
            clock,
            new ApplicationLifetime(NullLogger<ApplicationLifetime>.Instance),
            NullLogger<Connection>.Instance
        );
    }

    public EventClock Clock { get; }

    public Action<string>? Log { get; }

    public int SetpointCount => _service.Store.Setpoints.Count;

    /// <summary>What the last setpoint published for a charger allows now.</summary>
    public double SetpointKw(string chargerId) =>
        (_setpoints.GetValueOrDefault(chargerId)?.Periods ?? [])
            .Where(period => period.Start <= Clock.Now && Clock.Now < period.End)
            .Sum(period => period.PowerKw);

    public void Ingest(InboundMessage message)
    {
        Log?.Invoke($"{message.GetType().Name} {JsonSerializer.Serialize<object>(message, WireJson.Options)}");
        _service.AdvanceTo(Clock.Now);
        if (_service.Ingest(message) is [var error, ..])
        {
            throw new InvalidOperationException($"A {message.GetType().Name} is rejected: {error}");
        }

        _service.Store.CommitInput(Clock.Now);
        _work.Change(TimeSpan.Zero, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Hands a charger's handshake to the gateway.</summary>
    public void Accept(Wire wire, string chargerId, string? subprotocol)
    {
        DefaultHttpContext context = new();
        context.Features.Set<IHttpWebSocketFeature>(wire);
        context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget = $"/ocpp/{chargerId}";
        context.Request.Headers.SecWebSocketProtocol = subprotocol;
        _ = ServeAsync(context);
    }

    public Task RaiseAsync(
        string kind,
        string detail,
        string? feederId,
        string? sessionId,
        CancellationToken cancellation
    )
    {
        _service.Store.Alerts.Add(new(kind, Clock.Now, detail, feederId, sessionId));
        return Task.CompletedTask;
    }

    public Task<bool> AllowsAsync(string chargerId, ReadOnlyMemory<byte> password, CancellationToken cancellation) =>
        Task.FromResult(true);

    public void Dispose()
    {
        _work.Dispose();
        _registry.Dispose();
    }

    private async Task ServeAsync(HttpContext context)
    {
        try
        {
            await _endpoint.HandleAsync(context);
        }
        catch (Exception failure)
        {
            // Nobody awaits a connection, so the clock has to bring its failure to light.
            Clock.After(TimeSpan.Zero, () => ExceptionDispatchInfo.Throw(failure));
        }
    }

    private void Work()
    {
        _service.AdvanceTo(Clock.Now);
        _service.Settle();
        _work.Change(Times.Min(_service.DueAt, Clock.Now.AddDays(1)) - Clock.Now, Timeout.InfiniteTimeSpan);
        while (Log is not null && _alertsLogged < _service.Store.Alerts.Count)
        {
            var alert = _service.Store.Alerts[_alertsLogged++];
            Log($"alert {alert.Kind}: {alert.Detail}");
        }
    }

    private void Deliver(SetpointIssued setpoint)
    {
        Log?.Invoke($"SetpointIssued {JsonSerializer.Serialize(setpoint, WireJson.Options)}");
        _setpoints[setpoint.ChargerId] = setpoint;
        Clock.After(FeedLatency, () => _registry.Wake(setpoint.ChargerId));
    }
}
