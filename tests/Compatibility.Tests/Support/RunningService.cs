using System.Net;
using System.Net.Http.Json;

namespace Aggregator.Compatibility.Tests;

/// <summary>A build's <c>serve</c> as a process of its own, on a clock that moves only when it is set.</summary>
internal sealed class RunningService : IAsyncDisposable
{
    private readonly TempFolder folder = new();
    private readonly HttpClient http;

    /// <param name="settings">The text of its appsettings.json.</param>
    public RunningService(Build build, DateTimeOffset now, string[] options, string settings = "{}")
    {
        File.WriteAllText(folder["appsettings.json"], settings);
        File.WriteAllText(folder["clock"], "");
        Clock = new(folder["clock"]);
        Clock.Set(now);

        var url = $"http://127.0.0.1:{FreePort.Take()}";
        http = new() { BaseAddress = new(url), Timeout = Wait.Patience };
        var start = build.Command(["serve", "--urls", url, .. options]);
        start.WorkingDirectory = folder.Path;
        start.Environment["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location;
        start.Environment[FileClock.Variable] = folder["clock"];
        Process = new(start);
    }

    public ChildProcess Process { get; }

    public FileClock Clock { get; }

    public Uri Url => http.BaseAddress;

    /// <summary>The key of requests that name none.</summary>
    public string Key { get; init; }

    public Task ReadyAsync() =>
        Process.UntilAsync(async () =>
        {
            try
            {
                return await StatusAsync("/health/ready") == HttpStatusCode.OK;
            }
            catch (HttpRequestException)
            {
                return false;
            }
        });

    public async Task<HttpResponseMessage> RequestAsync(
        HttpMethod method,
        string path,
        object body = null,
        string key = null
    )
    {
        using var request = new HttpRequestMessage(method, path);
        request.Content = body is null ? null : JsonContent.Create(body);
        request.Headers.Authorization = (key ?? Key) is { } secret ? new("Bearer", secret) : null;
        return await http.SendAsync(request);
    }

    public async Task<HttpStatusCode> StatusAsync(string path, object body = null, string key = null)
    {
        using var response = await RequestAsync(body is null ? HttpMethod.Get : HttpMethod.Post, path, body, key);
        return response.StatusCode;
    }

    public Task<string> TextAsync(string path) => SucceedAsync(HttpMethod.Get, path, body: null);

    public async Task<JsonNode> GetAsync(string path) => JsonNode.Parse(await TextAsync(path));

    public Task SendAsync(string name, params object[] messages) =>
        SucceedAsync(HttpMethod.Post, $"/v1/messages/{name}", messages);

    /// <summary>Asks until the path answers with something that meets the condition.</summary>
    public async Task<JsonNode> AwaitAsync(string path, Func<JsonNode, bool> condition = null)
    {
        JsonNode answer = null;
        try
        {
            await Process.UntilAsync(async () =>
            {
                answer = await StatusAsync(path) == HttpStatusCode.OK ? await GetAsync(path) : null;
                return answer is not null && condition?.Invoke(answer) != false;
            });
            return answer;
        }
        catch (TimeoutException)
        {
            throw new TimeoutException($"{path} still answers {answer?.ToJsonString() ?? "nothing"}\n{Process.Log}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        http.Dispose();
        await Process.DisposeAsync();
        folder.Dispose();
    }

    private async Task<string> SucceedAsync(HttpMethod method, string path, object body)
    {
        using var response = await RequestAsync(method, path, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{method} {path} answered {response.StatusCode}: {text}");
        return text;
    }
}
