using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Aggregator.Domain;

namespace Aggregator.Service.Tests;

public sealed class MessageRouteTests
{
    [Fact]
    public async Task An_array_with_a_fault_stores_nothing_and_is_kept_as_a_rejection()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        var body = Json(new[] { Start("good"), Start("bad") with { MaxPowerKw = -1, Departure = Now } });

        var response = await service.PostAsync("session-started", body);

        Assert.Equal(
            (HttpStatusCode.BadRequest, "application/problem+json"),
            (response.StatusCode, response.Content.Headers.ContentType.MediaType)
        );
        var problem = await response.Content.ReadFromJsonAsync<JsonNode>(Cancel);
        Assert.Equal(["[1].maxPowerKw", "[1].departure"], problem["errors"].AsObject().Select(error => error.Key));
        Assert.Empty(await service.RowsAsync<SessionRecord>());
        Assert.Equal(
            body,
            (string)Assert.Single((await service.GetAsync("/v1/rejections"))["items"].AsArray())["body"]
        );
        Assert.Matches(
            """aggregator_rejections_total\{.*name="session-started".*\} [1-9]""",
            await service.Http.GetStringAsync("/metrics", Cancel)
        );
    }

    [Fact]
    public async Task A_request_that_cannot_be_taken_says_why()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        using var form = new HttpRequestMessage(HttpMethod.Post, "/v1/messages/session-ended")
        {
            Content = new StringContent(Json(End())),
        };
        using var huge = new HttpRequestMessage(HttpMethod.Post, "/v1/messages/session-ended")
        {
            Content = new ByteArrayContent(new byte[StatedLimits.MessageBytes + 1])
            {
                Headers = { ContentType = new("application/json") },
            },
        };

        await AssertProblemAsync(HttpStatusCode.NotFound, "session-started", service.PostAsync("session-begun", "{}"));
        await AssertProblemAsync(HttpStatusCode.UnsupportedMediaType, "application/json", service.SendAsync(form));
        await AssertProblemAsync(HttpStatusCode.RequestEntityTooLarge, "8 MiB", service.SendAsync(huge));
        await AssertProblemAsync(
            HttpStatusCode.RequestEntityTooLarge,
            "8 MiB",
            service.Http.PostAsJsonAsync(
                "/v1/messages/session-ended",
                End(new string('x', 2 * StatedLimits.MessageBytes)),
                Cancel
            )
        );
        await AssertProblemAsync(HttpStatusCode.BadRequest, "is empty", service.PostAsync("session-ended", ""));
        Assert.Empty(await service.RowsAsync<SessionRecord>());
    }

    [Fact]
    public async Task Past_the_request_rate_comes_429_but_the_probes_still_answer()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly, ("RequestsPerSecond", "1"));

        var responses = await Task.WhenAll(
            Enumerable.Range(0, 200).Select(_ => service.Http.GetAsync("/v1/alerts", Cancel))
        );

        Assert.Equal(
            [HttpStatusCode.OK, HttpStatusCode.TooManyRequests],
            responses.Select(response => response.StatusCode).Distinct().Order()
        );
        Assert.NotNull(responses.First(response => !response.IsSuccessStatusCode).Headers.RetryAfter);
        Assert.Equal(HttpStatusCode.OK, await service.StatusAsync("/health/live"));
    }

    [Fact]
    public async Task A_process_without_the_api_role_has_only_probes_and_metrics()
    {
        await using var service = await TestService.StartAsync(("Roles", "ingest"));

        Assert.Equal(HttpStatusCode.NotFound, await service.PostAsync(Start()));
        Assert.Equal(HttpStatusCode.NotFound, await service.StatusAsync("/v1/sessions"));
        Assert.Equal(HttpStatusCode.OK, await service.StatusAsync("/metrics"));
        Assert.Equal(HttpStatusCode.OK, (await service.SendAsync(new(HttpMethod.Head, "/health/ready"))).StatusCode);
    }

    private static async Task AssertProblemAsync(
        HttpStatusCode status,
        string detail,
        Task<HttpResponseMessage> sending
    )
    {
        using var response = await sending;
        Assert.Equal(status, response.StatusCode);
        Assert.Contains(detail, (string)(await response.Content.ReadFromJsonAsync<JsonNode>(Cancel))["detail"]);
    }
}
