using System.Net.Sockets;
using System.Text;

namespace Aggregator.Gateways.Tests;

public sealed class KeepAliveTests
{
    [Fact]
    public async Task A_charger_that_answers_no_control_frame_keeps_getting_them()
    {
        await using var site = await Site.StartAsync(
            ("Roles", "ocpp"),
            ("Ocpp:KeepAliveInterval", "00:00:00.05"),
            ("Ocpp:BootWait", "00:10:00")
        );
        await site.RegisterAsync("deaf");
        using var patience = new CancellationTokenSource(Wait.Patience);
        using var client = new TcpClient();
        await client.ConnectAsync(site.Url.Host, site.Url.Port, patience.Token);
        var handshake =
            $"GET /ocpp/deaf HTTP/1.1\r\nHost: {site.Url.Authority}\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
            + $"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: {Convert.ToBase64String(new byte[16])}\r\n"
            + "Sec-WebSocket-Protocol: ocpp1.6\r\n\r\n";
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(handshake), patience.Token);

        using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
        Assert.Contains("101", await reader.ReadLineAsync(patience.Token));
        while (await reader.ReadLineAsync(patience.Token) is { Length: > 0 })
        {
            // The rest of the headers.
        }

        var frames = new char[20];
        await reader.ReadBlockAsync(frames, patience.Token);

        // An empty pong is these two bytes.
        Assert.Equal(string.Concat(Enumerable.Repeat("\u008A\0", 10)), new string(frames));
    }

    [Fact]
    public async Task A_silent_charger_stays_while_it_answers_and_no_longer()
    {
        var clock = new SetClock(DateTimeOffset.UtcNow);
        await using var site = new Site
        {
            Clock = clock,
            Settings = { ["Roles"] = "ocpp", ["Ocpp:CallTimeout"] = "00:00:03" },
        };
        await site.InitializeAsync();
        await site.RegisterAsync("quiet");
        await using var charger = await new TestCharger("quiet").ConnectAsync(site.Url);
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Calls("ChangeConfiguration").Count == 2);

        // Each registration wakes the connection, and changes the default profile.
        await PassTimeAsync(fallbackKw: 5);
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count == 2);
        charger.AnswersQuestions = false;
        await Wait.UntilAsync(async () =>
        {
            await PassTimeAsync(fallbackKw: 5);
            return charger.Closed.IsCompleted;
        });

        Assert.Equal("The charger is silent, and does not answer.", charger.Socket.CloseStatusDescription);

        Task PassTimeAsync(double fallbackKw)
        {
            clock.Advance(TimeSpan.FromMinutes(7));
            return site.RegisterAsync("quiet", fallbackKw: fallbackKw);
        }
    }
}
