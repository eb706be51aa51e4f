using System.Collections.Concurrent;
using Aggregator.Product.Tests;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace Aggregator.Product.Tests;

/// <summary>The machine's own Chromium, found on the path or in <c>CHROMIUM</c>. It can reach nothing but loopback.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> launched = new(LaunchAsync);

    internal async Task<Tab> OpenAsync(string url, int width = 1360, ColorScheme colours = ColorScheme.Light)
    {
        var page = await (await launched.Value).Browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = width, Height = 900 },
                ColorScheme = colours,
                Locale = "en-GB",
                TimezoneId = "Europe/Berlin",
            }
        );
        page.SetDefaultTimeout((float)Wait.Patience.TotalMilliseconds);
        var tab = new Tab(page, url);
        await page.GotoAsync(url);
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        if (launched is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            var (driver, browser) = await launched.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> LaunchAsync()
    {
        var onPath = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)));
        var driver = await Playwright.CreateAsync();
        SetDefaultExpectTimeout((float)Wait.Patience.TotalMilliseconds);
        return (
            driver,
            await driver.Chromium.LaunchAsync(
                new()
                {
                    ExecutablePath = Environment.GetEnvironmentVariable("CHROMIUM")
                        ?? onPath.FirstOrDefault(File.Exists)
                        ?? throw new InvalidOperationException(
                            "Chromium is not installed. Install it, or set CHROMIUM to its path."
                        ),
                    Args =
                    [
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                    ],
                }
            )
        );
    }
}

/// <summary>A page that fails its test on a script error, a dialog, a breach of the security policy or a request to another site.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];

    public Tab(IPage page, string url)
    {
        Page = page;
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Dialog += async (_, dialog) =>
        {
            faults.Enqueue($"A dialog opened: {dialog.Message}");
            await dialog.DismissAsync();
        };
        page.Console += (_, line) =>
            NoteIf(
                line.Type == "error" && !line.Text.StartsWith("Failed to load resource", StringComparison.Ordinal),
                line.Text
            );
        page.Request += (_, request) => NoteIf(new Uri(request.Url).Authority != new Uri(url).Authority, request.Url);
    }

    public IPage Page { get; }

    public ILocator Heading => Page.Locator("h1");

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).First;

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Card(string title) =>
        Page.Locator("section", new() { Has = Page.GetByRole(AriaRole.Heading, new() { Name = title, Exact = true }) });

    public ILocator Figure(string label) =>
        Page.Locator(".tile", new() { Has = Page.GetByText(label, new() { Exact = true }) }).Locator(".figure");

    public async Task GoAsync(string address, string heading)
    {
        await Page.EvaluateAsync("address => { location.hash = address; }", address);
        await Expect(Heading).ToHaveTextAsync(heading);
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }

    private void NoteIf(bool isFault, string text)
    {
        if (isFault)
        {
            faults.Enqueue(text);
        }
    }
}
