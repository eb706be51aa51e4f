using System.Net;
using System.Text;
using Aggregator.Domain;
using Aggregator.Host.Commands;
using Aggregator.Host.Service;
using Aggregator.Ingest;
using Aggregator.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Service.Tests;

public sealed class AccessTests
{
    [Fact]
    public async Task Each_role_sends_only_its_own_messages()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        Dictionary<KeyRole, string[]> allowed = new()
        {
            [KeyRole.Charger] =
            [
                "session-started",
                "session-updated",
                "session-ended",
                "setpoint-confirmed",
                "preferences-updated",
            ],
            [KeyRole.GridOperator] =
            [
                "feeder-registered",
                "feeder-limit-updated",
                "base-load-updated",
                "charger-registered",
                "feeder-retired",
                "charger-retired",
            ],
            [KeyRole.Market] = ["prices-published", "position-awarded"],
            [KeyRole.Viewer] = [],
            [KeyRole.Administrator] = [.. MessageKind.All.Select(kind => kind.Name)],
        };
        var oneOfEach = new RandomMessages(new(1)).Take(200).DistinctBy(message => message.GetType()).ToList();
        Assert.Equal(MessageKind.All.Count, oneOfEach.Count);

        foreach (var (role, names) in allowed)
        {
            var key = await service.AddKeyAsync(role);
            foreach (var message in oneOfEach)
            {
                var name = MessageKind.Of(message).Name;
                Assert.Equal(
                    (role, name, names.Contains(name) ? HttpStatusCode.Accepted : HttpStatusCode.Forbidden),
                    (role, name, await service.PostAsync(message, key))
                );
            }

            Assert.Equal(
                role == KeyRole.Charger ? HttpStatusCode.Forbidden : HttpStatusCode.OK,
                await service.StatusAsync("/v1/sessions", key)
            );
        }
    }

    [Fact]
    public async Task The_first_key_closes_a_running_service_but_for_its_probes_and_its_page()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        Assert.Equal(HttpStatusCode.Accepted, await service.PostAsync(Start()));

        await service.AddKeyAsync(KeyRole.Viewer);

        Assert.Equal(HttpStatusCode.Unauthorized, await service.PostAsync(End()));
        Assert.Equal(HttpStatusCode.Unauthorized, await service.PostAsync(End(), new string('0', 40)));
        foreach (var path in new[] { "/v1/sessions/car", "/v1/rejections", "/v1/bids/latest", "/metrics" })
        {
            Assert.Equal((path, HttpStatusCode.Unauthorized), (path, await service.StatusAsync(path)));
        }

        Assert.Equal(HttpStatusCode.OK, await service.StatusAsync("/health/ready"));
        Assert.Equal(HttpStatusCode.OK, await service.StatusAsync("/"));
    }

    [Fact]
    public async Task A_chargers_key_touches_and_sees_only_its_own_sessions()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        await service.PostAsync(
            new ChargerRegistered
            {
                OccurredAt = Now,
                ChargerId = "mine",
                FeederId = "street",
                MaxPowerKw = 11,
            }
        );
        await service.PostAsync(Start("theirs", "other"));
        var key = await service.AddKeyAsync(KeyRole.Charger, "mine");
        var before = await StateText.OfAsync(service.Database);
        InboundMessage[] foreign =
        [
            Update("theirs") with
            {
                MaxPowerKw = 0,
            },
            End("theirs"),
            new SetpointConfirmed
            {
                OccurredAt = Now,
                SessionId = "theirs",
                Revision = 1,
                Accepted = true,
            },
            Start("theirs", "mine") with
            {
                OccurredAt = Now.AddMinutes(1),
            },
            Start("new", "other"),
            Start("new", "mine", "another-street"),
            Start("new", "mine") with
            {
                MaxPowerKw = 11.1,
            },
            Start("new", "mine") with
            {
                InitialKw = 5_000,
            },
            Update("new") with
            {
                MaxPowerKw = 22,
            },
            Limit(999),
        ];

        await Assert.AllAsync(foreign, async message =>
            Assert.Equal(HttpStatusCode.Forbidden, await service.PostAsync(message, key))
        );
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await service.PostAsync("session-ended", Json(new[] { End("new"), End("theirs") }), key)).StatusCode
        );
        Assert.Equal(before, await StateText.OfAsync(service.Database));

        Assert.Equal(HttpStatusCode.Accepted, await service.PostAsync(Update("own") with { DeliveredKwh = 2 }, key));
        Assert.Equal(HttpStatusCode.Accepted, await service.PostAsync(Start("own", "mine"), key));
        Assert.Equal(
            2,
            (await service.RowsAsync<SessionRecord>())
                .Single(session => session.SessionId == "own")
                .Delivered.Value.KilowattHours
        );
        Assert.Equal(HttpStatusCode.OK, await service.StatusAsync("/v1/sessions/own", key));
        Assert.Equal(HttpStatusCode.NotFound, await service.StatusAsync("/v1/sessions/own/setpoint", key));
        Assert.Equal(HttpStatusCode.Forbidden, await service.StatusAsync("/v1/sessions/theirs", key));
        Assert.Equal(HttpStatusCode.Forbidden, await service.StatusAsync("/v1/sessions/theirs/setpoint", key));
    }

    [Fact]
    public async Task A_chargers_key_is_its_password_as_text_or_as_bytes_and_no_other_chargers()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        var access = service.Services.GetRequiredService<IChargerAccess>();
        Assert.True(await access.AllowsAsync("mine", default, Cancel));

        var (key, administrator) = (
            await service.AddKeyAsync(KeyRole.Charger, "mine"),
            await service.AddKeyAsync(KeyRole.Administrator)
        );

        Assert.True(await access.AllowsAsync("mine", Encoding.ASCII.GetBytes(key), Cancel));
        Assert.True(await access.AllowsAsync("mine", Convert.FromHexString(key), Cancel));
        Assert.False(await access.AllowsAsync("other", Encoding.ASCII.GetBytes(key), Cancel));
        Assert.False(await access.AllowsAsync("mine", Encoding.ASCII.GetBytes(administrator), Cancel));
        Assert.False(await access.AllowsAsync("mine", default, Cancel));
    }

    [Fact]
    public async Task Without_keys_a_foreign_web_page_is_refused_and_our_own_is_not()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        async Task<HttpStatusCode> PostWithAsync(string header, string value) =>
            (
                await service.SendAsync(
                    new(HttpMethod.Post, "/v1/messages/session-started")
                    {
                        Content = new StringContent(Json(Start()), Encoding.UTF8, "application/json"),
                        Headers = { { header, value } },
                    }
                )
            ).StatusCode;

        Assert.Equal(HttpStatusCode.Forbidden, await PostWithAsync("Origin", "https://elsewhere.example"));
        Assert.Equal(HttpStatusCode.Forbidden, await PostWithAsync("Origin", "null"));
        Assert.Equal(HttpStatusCode.Forbidden, await PostWithAsync("Origin", "http://127.0.0.1:1"));
        Assert.Equal(HttpStatusCode.Forbidden, await PostWithAsync("Sec-Fetch-Site", "cross-site"));
        Assert.Equal(HttpStatusCode.Forbidden, await PostWithAsync("Host", "rebound.example"));
        Assert.Empty(await service.RowsAsync<SessionRecord>());
        Assert.Equal(
            HttpStatusCode.Accepted,
            await PostWithAsync("Origin", service.Http.BaseAddress.GetLeftPart(UriPartial.Authority))
        );
    }

    [Theory]
    [InlineData("Urls", "http://0.0.0.0:0")]
    [InlineData("Urls", "http://127.0.0.1:0;http://[::]:0")]
    [InlineData("Urls", "http://any-name.example:0")]
    [InlineData("http_ports", "0")]
    [InlineData("Kestrel:Endpoints:Public:Url", "http://*:0")]
    public async Task Only_with_a_key_may_the_service_be_set_to_listen_beyond_loopback(string setting, string value)
    {
        // The service is built and never started, so nothing listens.
        using var folder = new TempFolder();
        Dictionary<string, string> given = new() { ["Data"] = folder.Path, [setting] = value };

        var refusal = await Assert.ThrowsAsync<UsageException>(() =>
            AggregatorService.BuildAsync(given, onlyGiven: true, cancellation: Cancel)
        );

        Assert.Contains("keys create", refusal.Message);
        Assert.Equal(
            0,
            await AggregatorCommand.RunAsync(
                ["keys", "create", "--role", "viewer", "--data", folder.Path],
                TextWriter.Null,
                TextWriter.Null
            )
        );
        await using var app = await AggregatorService.BuildAsync(given, onlyGiven: true, cancellation: Cancel);
    }
}
