using System.Net.WebSockets;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Inventory;
using Aggregator.Gateways.Ocpp.Relay;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>The handshake at <c>/ocpp/{chargerId}</c>.</summary>
/// <param name="presence">Null in a simulation, which keeps no inventory.</param>
public sealed class OcppEndpoint(
    IChargerAccess access,
    IStationStore store,
    ConnectionRegistry registry,
    IStationPresence? presence,
    IRelayFactory relays,
    IAlertStore alerts,
    OcppSettings settings,
    TimeProvider time,
    IHostApplicationLifetime lifetime,
    ILogger<Connection> log
)
{
    public async Task HandleAsync(HttpContext context)
    {
        // The route's own value leaves an encoded slash as it is.
        var target = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].TrimEnd('/');
        var chargerId = Uri.UnescapeDataString(target[(target.LastIndexOf('/') + 1)..]);
        var password = BasicPassword.Of(context.Request.Headers.Authorization, chargerId);
        var offered = context.WebSockets.WebSocketRequestedProtocols;
        var dialect = Dialect.Choose(offered.Count > 0 ? offered : [settings.AssumedSubprotocol ?? ""]);
        var connectionId = Guid.NewGuid();
        var openedAt = time.Now();
        string? upstream = null;
        try
        {
            if (await RefusalAsync(context, chargerId, password) is var (status, reason))
            {
                log.Refused(Uri.EscapeDataString(chargerId), reason);
                await Results.Problem(reason, statusCode: status).ExecuteAsync(context);
                return;
            }

            if (dialect is not null)
            {
                await store.ClaimAsync(chargerId, connectionId, context.RequestAborted);
                upstream = (await store.ViewAsync(chargerId, context.RequestAborted)).Charger.Upstream;
            }
            else
            {
                await ReportSubprotocolAsync(chargerId, offered, context.RequestAborted);
            }
        }
        catch (Exception failure) when (failure is StorageUnavailableException || Database.IsOutage(failure))
        {
            await Results
                .Problem("The database is not available.", statusCode: StatusCodes.Status503ServiceUnavailable)
                .ExecuteAsync(context);
            return;
        }

        using var webSocket = await context.WebSockets.AcceptWebSocketAsync(
            new WebSocketAcceptContext
            {
                SubProtocol = offered.Count > 0 ? dialect?.Subprotocol : null,

                // Without a timeout these frames need no answer, which some chargers never give.
                KeepAliveInterval = settings.KeepAliveInterval,
            }
        );
        using var socket = new RpcSocket(webSocket, time);
        if (dialect is null)
        {
            // OCPP-J asks for a finished handshake without a subprotocol, and then a close.
            await socket.CloseAsync(WebSocketCloseStatus.ProtocolError, "Offer the subprotocol ocpp1.6 or ocpp2.0.1.");
            return;
        }

        log.Connected(chargerId, dialect.Subprotocol);
        var link = new ChargerLink(chargerId, connectionId, openedAt, dialect, socket, settings.CallTimeout)
        {
            IsRelayed = upstream is not null,
        };
        using var relay = upstream is null ? null : relays.Create(link, upstream, password);
        using var visit = presence?.Open(chargerId, connectionId, dialect.Subprotocol);
        using var connection = new Connection(link, store, alerts, settings, time, log)
        {
            Relay = relay,
            OnCall = (call, token) => visit?.NoteAsync(call, token) ?? Task.CompletedTask,
        };
        await registry.HoldAsync(
            chargerId,
            connection,
            end => connection.RunAsync(token => access.AllowsAsync(chargerId, password, token), end),
            lifetime.ApplicationStopping
        );
    }

    private Task ReportSubprotocolAsync(string chargerId, IList<string> offered, CancellationToken cancellation)
    {
        var trouble =
            offered.Count == 0
                ? "is turned away, since it offers no subprotocol. Name its version in Ocpp:AssumedSubprotocol."
                : "is turned away, since it offers neither ocpp1.6 nor ocpp2.0.1.";
        var particulars = string.Join(", ", offered.Select(Uri.EscapeDataString));
        var chargerAlerts = new ChargerAlerts(chargerId, store, alerts, log);
        return chargerAlerts.RaiseAsync(ChargerAlerts.NotUnderstood, trouble, cancellation, particulars);
    }

    private async Task<(int Status, string Reason)?> RefusalAsync(
        HttpContext context,
        string chargerId,
        byte[] password
    )
    {
        var cancellation = context.RequestAborted;
        if (chargerId.Any(char.IsControl) || !await store.IsRegisteredAsync(chargerId, cancellation))
        {
            return (
                StatusCodes.Status404NotFound,
                "No such charger, or it is retired. Make it known with charger-registered."
            );
        }

        if (!await access.AllowsAsync(chargerId, password, cancellation))
        {
            context.Response.Headers.WWWAuthenticate = "Basic realm=\"ocpp\"";
            return (StatusCodes.Status401Unauthorized, "Give the charger's id and its key by Basic authentication.");
        }

        return context.WebSockets.IsWebSocketRequest
            ? null
            : (StatusCodes.Status400BadRequest, "This address takes only WebSocket connections.");
    }
}
