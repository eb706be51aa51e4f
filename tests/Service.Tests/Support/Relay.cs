using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace Aggregator.Service.Tests;

/// <summary>Stands before one of the tests' servers on loopback, to cut the line to it or to give it TLS.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly int serverPort;
    private readonly X509Certificate2 certificate;
    private CancellationTokenSource line = new();
    private int refusedHandshakes;

    public Relay(int serverPort, X509Certificate2 certificate = null)
    {
        (this.serverPort, this.certificate) = (serverPort, certificate);
        listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>How often a client went away after it saw the certificate, without saying anything.</summary>
    public int RefusedHandshakes => refusedHandshakes;

    public void Cut() => line.Cancel();

    public void Mend() => line = new();

    public void Dispose()
    {
        Cut();
        listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = CarryAsync(await listener.AcceptTcpClientAsync(), line.Token);
        }
    }

    private async Task CarryAsync(TcpClient client, CancellationToken cut)
    {
        using (client)
        {
            using var server = new TcpClient { NoDelay = true };
            await server.ConnectAsync(IPAddress.Loopback, serverPort, cut);
            client.NoDelay = true;
            await using Stream near = certificate is null ? client.GetStream() : new SslStream(client.GetStream());
            if (near is SslStream tls && !await ShakeHandsAsync(tls, server.GetStream(), cut))
            {
                Interlocked.Increment(ref refusedHandshakes);
                return;
            }

            await Task.WhenAny(near.CopyToAsync(server.GetStream(), cut), server.GetStream().CopyToAsync(near, cut));
        }
    }

    private async Task<bool> ShakeHandsAsync(SslStream tls, Stream server, CancellationToken cut)
    {
        try
        {
            await tls.AuthenticateAsServerAsync(
                new() { ServerCertificate = certificate, ApplicationProtocols = [new("postgresql")] },
                cut
            );
            var first = new byte[1];
            await tls.ReadExactlyAsync(first, cut);
            await server.WriteAsync(first, cut);
            return true;
        }
        catch (Exception refusal) when (refusal is AuthenticationException or IOException)
        {
            return false;
        }
    }
}
