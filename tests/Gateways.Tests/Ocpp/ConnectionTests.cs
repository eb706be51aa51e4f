using System.Net;
using System.Net.WebSockets;
using System.Text;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Host.Commands;

namespace Aggregator.Gateways.Tests;

public sealed class ConnectionTests(Site site) : IClassFixture<Site>
{
    [Fact]
    public async Task A_charger_that_is_not_registered_is_refused() =>
        Assert.Equal(HttpStatusCode.NotFound, await StatusAsync(site, new("stranger")));

    [Theory]
    [InlineData("RDAM 123")]
    [InlineData("a/b%2F:é")]
    public async Task An_id_is_percent_decoded(string id)
    {
        await site.RegisterAsync(id);

        Assert.Equal(HttpStatusCode.SwitchingProtocols, await StatusAsync(site, new(id)));
    }

    [Fact]
    public async Task A_foreign_web_page_cannot_be_a_charger()
    {
        await site.RegisterAsync("page");
        var page = new TestCharger("page");
        page.Socket.Options.SetRequestHeader("Origin", "https://example.org");

        Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(site, page));
    }

    [Fact]
    public async Task With_keys_a_charger_needs_its_own_as_text_or_as_bytes()
    {
        await using var locked = await Site.StartAsync(("Roles", "ocpp"));
        await locked.RegisterAsync("mine");
        await locked.RegisterAsync("yours");
        using var output = new StringWriter();
        Assert.Equal(
            0,
            await AggregatorCommand.RunAsync(
                ["keys", "create", "--role", "charger", "--charger", "mine", "--data", locked.Data],
                output,
                TextWriter.Null
            )
        );
        var key = output.ToString().Trim();

        Assert.Equal(
            HttpStatusCode.SwitchingProtocols,
            await StatusAsync(locked, new("mine") { Password = Encoding.ASCII.GetBytes(key) })
        );
        Assert.Equal(
            HttpStatusCode.SwitchingProtocols,
            await StatusAsync(locked, new("mine") { Password = Convert.FromHexString(key) })
        );
        Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(locked, new("mine")));
        Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(locked, new("mine") { Password = new byte[20] }));
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            await StatusAsync(locked, new("yours") { Password = Encoding.ASCII.GetBytes(key) })
        );
        Assert.DoesNotContain(locked.Log, line => line.Contains(key));
    }

    [Fact]
    public async Task A_connection_ends_soon_after_its_password_has_ceased_to_be_valid()
    {
        var clock = new SetClock(DateTimeOffset.UtcNow);
        await using var open = new Site { Clock = clock, Settings = { ["Roles"] = "ocpp" } };
        await open.InitializeAsync();
        await open.RegisterAsync("keyless");
        await using var charger = await new TestCharger("keyless").ConnectAsync(open.Url);
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count > 0);

        Assert.Equal(
            0,
            await AggregatorCommand.RunAsync(
                ["keys", "create", "--role", "viewer", "--data", open.Data],
                TextWriter.Null,
                TextWriter.Null
            )
        );
        clock.Advance(TimeSpan.FromMinutes(5));
        await open.RegisterAsync("keyless", maxPowerKw: 7);
        await charger.Closed.WaitAsync(Wait.Patience, TestContext.Current.CancellationToken);

        Assert.Equal("The password is no longer valid.", charger.Socket.CloseStatusDescription);
    }

    [Fact]
    public async Task Without_a_common_subprotocol_the_handshake_finishes_and_the_socket_closes()
    {
        await site.RegisterAsync("old");
        await using var charger = await new TestCharger("old", "ocpp1.5").ConnectAsync(site.Url);
        await charger.Closed.WaitAsync(Wait.Patience, TestContext.Current.CancellationToken);

        Assert.Equal(
            (null, WebSocketCloseStatus.ProtocolError),
            (charger.Socket.SubProtocol, charger.Socket.CloseStatus)
        );
        Assert.Contains(await site.AlertsAsync("charger-not-understood"), alert => alert.FeederId == "old");
    }

    [Theory]
    [InlineData("ocpp1.6", "FormationViolation")]
    [InlineData("ocpp2.0.1", "RpcFrameworkError")]
    public async Task A_bad_frame_gets_an_error_and_the_connection_goes_on(string subprotocol, string garbled)
    {
        await site.RegisterAsync(subprotocol);
        await using var charger = await new TestCharger(subprotocol, subprotocol).ConnectAsync(site.Url);

        Assert.Equal(garbled, (string)(await charger.ExchangeAsync(Frame.UnknownId, "[2,"))[2]);
        Assert.Equal("NotImplemented", (string)(await charger.ExchangeAsync("1", """[2,"1","Dance",{}]"""))[2]);
        Assert.Equal("NotSupported", (string)(await charger.ExchangeAsync("1", """[2,"1","SignCertificate",{}]"""))[2]);
        Assert.NotNull((await charger.CallAsync("Heartbeat", new { }))["currentTime"]);
        await Assert.ThrowsAnyAsync<Exception>(() =>
            charger.CallAsync("DataTransfer", new { data = new string('x', RpcSocket.MaxFrameBytes) })
        );
        await Wait.UntilAsync(async () =>
            (await site.AlertsAsync("charger-not-understood")).Count(alert => alert.FeederId == subprotocol) == 4
        );
    }

    [Fact]
    public async Task The_newest_socket_wins_and_the_old_ones_end_does_not_take_it_along()
    {
        await site.RegisterAsync("twice");
        await using var older = await new TestCharger("twice").ConnectAsync(site.Url);
        await older.BootAsync();
        await using var newer = await new TestCharger("twice").ConnectAsync(site.Url);
        await older.Closed.WaitAsync(Wait.Patience, TestContext.Current.CancellationToken);

        await newer.StartAsync();
        await site.HurryAsync("twice");
        await Wait.UntilAsync(() =>
            newer.Profiles("TxProfile").Exists(profile => SteeringTests.FirstLimit(profile) > 0)
        );
        Assert.Empty(older.Profiles("TxProfile"));
    }

    private static async Task<HttpStatusCode> StatusAsync(Site site, TestCharger charger)
    {
        await using (charger)
        {
            await Record.ExceptionAsync(() => charger.ConnectAsync(site.Url));
            return charger.Socket.HttpStatusCode;
        }
    }
}
