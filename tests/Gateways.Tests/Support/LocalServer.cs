using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Gateways.Tests;

internal sealed record SeenRequest(
    string Method,
    string Path,
    Dictionary<string, string> Query,
    Dictionary<string, string> Form
);

/// <summary>Someone else's HTTP server, on a free loopback port.</summary>
internal abstract class LocalServer : IAsyncDisposable
{
    private WebApplication app;

    public Uri Url => new(app.Urls.First());

    public ConcurrentQueue<SeenRequest> Requests { get; } = [];

    /// <summary>Gives an answer in place of the server's own, or null to let it answer.</summary>
    public Func<HttpRequest, Task<IResult>> Mishap { get; set; } = _ => Task.FromResult<IResult>(null);

    public async Task StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddLogging();
        app = builder.Build();
        app.Run(HandleAsync);
        await app.StartAsync();
    }

    /// <summary>Has the server fail in one of the ways that servers do, for as many requests as match.</summary>
    public void Fail(string how, Func<HttpRequest, bool> when = null) =>
        Mishap = request =>
            Task.FromResult(
                when?.Invoke(request) == false
                    ? null
                    : how switch
                    {
                        "not at all" => null,
                        "by hanging up" => HangUp(request),
                        "with an empty body" => Results.Text("", "application/json"),
                        "with a web page" => Results.Text("<html><body>Under maintenance</body></html>", "text/html"),
                        "with an object" => Results.Text("""{"error":"busy"}""", "application/json"),
                        "with a redirect" => Results.Redirect("/elsewhere"),
                        _ => Results.StatusCode(int.Parse(how, null)),
                    }
            );

    public ValueTask DisposeAsync() => app.DisposeAsync();

    protected abstract IResult Answer(HttpRequest request);

    private static IResult HangUp(HttpRequest request)
    {
        request.HttpContext.Abort();
        return Results.Empty;
    }

    private async Task HandleAsync(HttpContext context)
    {
        var request = context.Request;
        var form = request.HasFormContentType ? await request.ReadFormAsync() : FormCollection.Empty;
        Requests.Enqueue(
            new(
                request.Method,
                request.Path,
                request.Query.ToDictionary(field => field.Key, field => $"{field.Value}"),
                form.ToDictionary(field => field.Key, field => $"{field.Value}")
            )
        );
        await (await Mishap(request) ?? Answer(request)).ExecuteAsync(context);
    }
}
