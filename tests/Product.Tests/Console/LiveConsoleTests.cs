using Aggregator.Host.Commands;
using Microsoft.Playwright;

namespace Aggregator.Product.Tests;

public sealed class LiveConsoleTests(Chromium chromium)
{
    private static readonly string[] HostileIds =
    [
        "<img src=x onerror=alert(1)>",
        "=1+1",
        "a/b?c=d&e#f %2F\"'",
        new('w', 100),
    ];

    [Fact]
    public async Task The_overview_follows_the_service_by_itself_and_says_when_it_cannot()
    {
        await using var service = await EmptyService.StartAsync();
        await using var tab = await chromium.OpenAsync(service.Api.Url);
        await Expect(tab.Page.Locator(".note")).ToContainTextAsync("No feeder is known yet");

        await service.AddFeederAsync("street", maxKw: 2);
        await service.PlugInAsync("car", "street");
        await Expect(tab.Figure("Cars plugged in")).ToHaveTextAsync("1");
        await Expect(tab.Card("Cars at risk")).ToContainTextAsync("no more headroom at street");

        await service.StopAsync();
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The service does not answer");
        await Expect(tab.Figure("Cars plugged in")).ToHaveTextAsync("1");
    }

    [Fact]
    public async Task Ids_stay_text_on_every_page_and_in_every_link()
    {
        await using var service = await EmptyService.StartAsync();
        foreach (var id in HostileIds)
        {
            await service.AddFeederAsync(id, maxKw: 2);
            await service.PlugInAsync(id, id);
        }

        await service.PlugInAsync("lost", $"unknown {HostileIds[0]}");
        await service.Api.PostAsync("session-ended", new { sessionId = HostileIds[0] }, expectedStatus: 400);
        await using var tab = await chromium.OpenAsync(service.Api.Url, width: 375);
        await Expect(tab.Figure("Cars at risk")).ToHaveTextAsync($"{HostileIds.Length + 1}");

        foreach (var id in HostileIds)
        {
            await tab.GoAsync("#/sessions", "Cars");
            await tab.Link(id).ClickAsync();
            await Expect(tab.Heading).ToHaveTextAsync(id);
            await Expect(tab.Page.Locator(".note")).ToContainTextAsync($"no more headroom at {id}");
            await ExpectOnlyTextAsync(tab);

            await tab.Page.Locator(".note a").ClickAsync();
            await Expect(tab.Figure("Headroom now")).ToHaveTextAsync("2 kW");
            await Expect(tab.Heading).ToHaveTextAsync(id);
            await ExpectOnlyTextAsync(tab);
        }

        foreach (
            var (address, heading) in new[] { ("#/", "Overview"), ("#/feeders", "Feeders"), ("#/alerts", "Alerts") }
        )
        {
            await tab.GoAsync(address, heading);
            await Expect(tab.Page.Locator("main")).ToContainTextAsync(HostileIds[0]);
            await ExpectOnlyTextAsync(tab);
        }

        await tab.GoAsync("#/rejections", "Rejected messages");
        await tab.Page.GetByText("As it arrived").ClickAsync();
        await Expect(tab.Page.Locator("pre")).ToContainTextAsync("onerror=alert(1)");
        await tab.GoAsync($"#/sessions?id={Uri.EscapeDataString($"no {HostileIds[0]}")}", "Not found");
        await Expect(tab.Page.Locator("main")).ToContainTextAsync(HostileIds[0]);
        await ExpectOnlyTextAsync(tab);
    }

    [Fact]
    public async Task With_keys_on_only_a_key_that_may_read_signs_in()
    {
        await using var service = await EmptyService.StartAsync();
        var (viewer, charger) = (await CreateKeyAsync(service, "viewer"), await CreateKeyAsync(service, "charger"));
        await using var tab = await chromium.OpenAsync($"{service.Api.Url}/#/alerts");
        await Expect(tab.Heading).ToHaveTextAsync("Sign in");

        await SignInAsync(tab, "wrong");
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("unknown or revoked");
        await tab.Page.ScreenshotAsync(
            new() { Path = Checkout.PathOf("artifacts/screenshots/sign-in-light.png"), Caret = ScreenshotCaret.Initial }
        );
        await SignInAsync(tab, charger);
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("may not read");
        await SignInAsync(tab, viewer);
        await Expect(tab.Heading).ToHaveTextAsync("Alerts");

        await tab.Page.ReloadAsync();
        await Expect(tab.Heading).ToHaveTextAsync("Alerts");
        await tab.Button("Sign out").ClickAsync();
        await Expect(tab.Heading).ToHaveTextAsync("Sign in");
    }

    private static async Task ExpectOnlyTextAsync(Tab tab)
    {
        await Expect(tab.Page.Locator("main img")).ToHaveCountAsync(0);
        Assert.True(
            await tab.Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            $"{tab.Page.Url} scrolls sideways."
        );
    }

    private static async Task SignInAsync(Tab tab, string key)
    {
        await tab.Page.GetByLabel("Access key").FillAsync(key);
        await tab.Page.Keyboard.PressAsync("Enter");
    }

    private static async Task<string> CreateKeyAsync(EmptyService service, string role)
    {
        await using var secret = new StringWriter();
        Assert.Equal(
            0,
            await AggregatorCommand.RunAsync(
                ["keys", "create", "--role", role, "--data", service.Data],
                secret,
                TextWriter.Null
            )
        );
        return secret.ToString().Trim();
    }
}
