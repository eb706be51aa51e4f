using System.Threading.Channels;
using Aggregator.Gateways.Ocpp.Rpc;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// Goes on reading a socket while one of its calls waits for the other side. Calls cross, and a cut must not wait for
/// its answer to be read.
/// </summary>
internal sealed class ReadAhead(RpcSocket socket)
{
    // Each side may have only one call outstanding. One that sends many more is made to wait.
    private readonly Channel<Frame> _frames = Channel.CreateBounded<Frame>(16);

    /// <summary>Reads until the socket closes. A failure comes out of <see cref="ReceiveAsync"/>.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            while (await socket.ReceiveAsync(cancellation) is { } frame)
            {
                await _frames.Writer.WriteAsync(frame, cancellation);
            }

            _frames.Writer.Complete();
        }
        catch (Exception failure)
        {
            _frames.Writer.Complete(failure);
        }
    }

    /// <summary>The next call or malformed frame, or null once the socket is closed.</summary>
    public async Task<Frame?> ReceiveAsync(CancellationToken cancellation) =>
        await _frames.Reader.WaitToReadAsync(cancellation) ? await _frames.Reader.ReadAsync(cancellation) : null;
}
