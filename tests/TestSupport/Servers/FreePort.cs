using System.Net;
using System.Net.Sockets;

namespace Aggregator.TestSupport;

public static class FreePort
{
    private static readonly HashSet<int> Taken = [];

    /// <summary>A loopback port below those that the system gives to outgoing connections, so that it stays free during a restart.</summary>
    public static int Take()
    {
        while (true)
        {
            var port = Random.Shared.Next(10_000, 32_000);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                lock (Taken)
                {
                    if (Taken.Add(port))
                    {
                        return port;
                    }
                }
            }
            catch (SocketException)
            {
                // In use: try another.
            }
        }
    }
}
