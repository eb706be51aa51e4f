using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Aggregator.Host.Service;
using Aggregator.Product.Tests;
using Aggregator.Studies.Demo;
using Microsoft.Extensions.Time.Testing;

[assembly: AssemblyFixture(typeof(Evening))]

namespace Aggregator.Product.Tests;

/// <summary>The demo's day, held two hours after the limit cut. Tests only read it.</summary>
public sealed class Evening : IAsyncDisposable
{
    internal static readonly DemoDay Day = DemoDay.First(Morning());
    internal static readonly DateTimeOffset Now = Day.CutAt.AddHours(2);

    private readonly Lazy<Task<DemoService>> service = new(PlayAsync);

    internal async Task<Api> ApiAsync() => new((await service.Value).App.Urls.First());

    public ValueTask DisposeAsync() => service.IsValueCreated ? service.Value.Result.DisposeAsync() : default;

    private static FakeTimeProvider Morning()
    {
        var time = new FakeTimeProvider(new(2026, 1, 15, 8, 0, 0, TimeSpan.Zero));
        time.SetLocalTimeZone(TimeZoneInfo.CreateCustomTimeZone("Berlin in winter", TimeSpan.FromHours(1), null, null));
        return time;
    }

    private static async Task<DemoService> PlayAsync()
    {
        var demo = await DemoService.StartAsync(Day, "http://127.0.0.1:0", CancellationToken.None);
        await Assert.ThrowsAsync<OperationCanceledException>(() =>
            demo.Run.PlayAsync(
                Day,
                now => now < Now ? Task.CompletedTask : throw new OperationCanceledException(),
                CancellationToken.None
            )
        );

        // Feeder loads and bids follow the setpoints by a moment.
        var api = new Api(demo.App.Urls.First());
        var plugged = Day.Input.Sessions.Count(car => car.Arrival <= Now && Now < car.Departure);
        await Wait.UntilAsync(async () => (int)(await api.GetAsync("/v1/feeders/grid"))["sessions"] == plugged);
        await Wait.UntilAsync(async () =>
            await api.FindAsync("/v1/bids/latest") is { } bid && (DateTimeOffset)bid["start"] >= Now
        );
        return demo;
    }
}

/// <summary>A running service, as a client sees it.</summary>
internal sealed record Api(string Url)
{
    private static readonly HttpClient Http = new() { Timeout = Wait.Patience };

    public Task<HttpResponseMessage> SendAsync(string path) => Http.GetAsync(Url + path);

    public async Task<JsonNode> GetAsync(string path) =>
        await FindAsync(path) ?? throw new InvalidOperationException($"{path} was not found.");

    public async Task<JsonNode> FindAsync(string path)
    {
        using var response = await SendAsync(path);
        var body = await response.Content.ReadAsStringAsync();
        Assert.True((int)response.StatusCode is 200 or 404, $"{path} answered {response.StatusCode}: {body}");
        return response.IsSuccessStatusCode ? JsonNode.Parse(body) : null;
    }

    /// <summary>The items of all pages.</summary>
    public async Task<List<JsonNode>> ListAsync(string path)
    {
        List<JsonNode> items = [];
        for (var next = path; next is not null; )
        {
            var page = await GetAsync(next);
            items.AddRange(page["items"].AsArray());
            next = (string)page["next"];
        }

        return items;
    }

    public async Task PostAsync(string name, object message, int expectedStatus = 202)
    {
        using var response = await Http.PostAsJsonAsync($"{Url}/v1/messages/{name}", message);
        Assert.True((int)response.StatusCode == expectedStatus, await response.Content.ReadAsStringAsync());
    }
}
