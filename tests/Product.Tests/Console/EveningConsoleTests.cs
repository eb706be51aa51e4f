using Microsoft.Playwright;

namespace Aggregator.Product.Tests;

public sealed class EveningConsoleTests(Evening evening, Chromium chromium)
{
    [Fact]
    public async Task An_operator_follows_a_car_at_risk_to_the_limit_that_causes_it()
    {
        var api = await evening.ApiAsync();
        var atRisk = await api.ListAsync("/v1/sessions?atRisk=true");
        var worst = (string)atRisk[0]["sessionId"];
        await using var tab = await chromium.OpenAsync(api.Url);

        await Expect(tab.Figure("Cars at risk")).ToHaveTextAsync($"{atRisk.Count}");
        await Expect(tab.Card("Feeders by use of headroom").Locator("tbody a").Nth(2)).ToHaveTextAsync("street-1-3");
        await tab.Card("Cars at risk").GetByRole(AriaRole.Link, new() { Name = worst, Exact = true }).ClickAsync();

        await Expect(tab.Heading).ToHaveTextAsync(worst);
        await Expect(tab.Card("Schedule").Locator("canvas")).ToBeVisibleAsync();
        await Expect(tab.Card("Setpoints, and what led to them")).ToContainTextAsync("cable-repair of street-1-3");
        await tab.Page.Locator(".note a").ClickAsync();

        await Expect(tab.Heading).ToHaveTextAsync("street-1-3");
        await Expect(tab.Card("Limits")).ToContainTextAsync("cable-repair");
        await Expect(tab.Card("Plan inside the envelope: energy").Locator("canvas")).ToBeVisibleAsync();
        await tab.Card("Load against the limit")
            .Locator(".u-over")
            .HoverAsync(
                new()
                {
                    Position = new() { X = 30, Y = 50 },
                }
            );
        await Expect(tab.Card("Load against the limit").Locator(".u-series", new() { HasText = "Limit" }))
            .ToContainTextAsync("27 kW");
    }

    [Fact]
    public async Task The_keyboard_alone_opens_a_branch_and_keeps_its_place_through_updates()
    {
        await using var tab = await chromium.OpenAsync($"{(await evening.ApiAsync()).Url}/#/feeders");
        var branch = tab.Button("Feeders below substation-2");
        await Expect(branch).ToHaveAttributeAsync("aria-expanded", "false");

        await tab.Page.Keyboard.PressAsync("Tab");
        await Expect(tab.Button("Skip to content")).ToBeFocusedAsync();
        await tab.Page.Keyboard.PressAsync("Enter");
        for (
            var presses = 0;
            presses < 30 && !await branch.EvaluateAsync<bool>("button => button === document.activeElement");
            presses++
        )
        {
            await tab.Page.Keyboard.PressAsync("Tab");
        }

        await tab.Page.Keyboard.PressAsync("Space");
        await Expect(tab.Page.GetByRole(AriaRole.Link, new() { Name = "street-2-" })).ToHaveCountAsync(6);
        await Expect(branch).ToBeFocusedAsync();
        await tab.Page.Keyboard.PressAsync("Tab");
        await tab.Page.Keyboard.PressAsync("Enter");
        await Expect(tab.Heading).ToHaveTextAsync("substation-2");
    }

    [Fact]
    public async Task Cars_are_paged_and_found()
    {
        var api = await evening.ApiAsync();
        var active = await api.ListAsync("/v1/sessions?state=active");
        await using var tab = await chromium.OpenAsync($"{api.Url}/#/sessions");
        var rows = tab.Page.Locator("tbody tr");
        await Expect(rows).ToHaveCountAsync(50);

        await tab.Link("Next page").ClickAsync();
        await Expect(rows.First).ToContainTextAsync((string)active[50]["sessionId"]);

        await tab.Page.GetByRole(AriaRole.Searchbox).FillAsync((string)active[0]["sessionId"]);
        await tab.Page.Keyboard.PressAsync("Enter");
        await Expect(rows).ToHaveCountAsync(1);
        await Expect(rows).ToContainTextAsync((string)active[0]["sessionId"]);
    }

    [Fact]
    public async Task The_bid_shows_the_curve_of_the_chosen_slot()
    {
        await using var tab = await chromium.OpenAsync($"{(await evening.ApiAsync()).Url}/#/bid");

        await tab.Page.GetByLabel("Slot").SelectOptionAsync(new SelectOptionValue { Label = "16\u00a0Jan\u00a003:00" });

        await Expect(tab.Card("Demand curve").Locator("canvas"))
            .ToHaveAttributeAsync("aria-label", "Power against price at 16\u00a0Jan\u00a003:00");
    }

    /// <summary>It leaves a picture of each page in artifacts/screenshots, to be looked at.</summary>
    [Theory]
    [InlineData("light", 1360, ColorScheme.Light)]
    [InlineData("dark", 1360, ColorScheme.Dark)]
    [InlineData("phone", 375, ColorScheme.Light)]
    public async Task Every_page_fits_its_screen_and_breaks_no_accessibility_rule(
        string look,
        int width,
        ColorScheme colours
    )
    {
        await NodePackages.InstallAsync();
        var api = await evening.ApiAsync();
        var car = (string)(await api.GetAsync("/v1/sessions?atRisk=true"))["items"][0]["sessionId"];
        (string Name, string Address, string Heading)[] pages =
        [
            ("overview", "#/", "Overview"),
            ("feeders", "#/feeders", "Feeders"),
            ("feeder", "#/feeders?id=substation-1", "substation-1"),
            ("cars", "#/sessions", "Cars"),
            ("car", $"#/sessions?id={car}", car),
            ("bid", "#/bid", "Bid"),
            ("alerts", "#/alerts", "Alerts"),
            ("rejections", "#/rejections", "Rejected messages"),
        ];
        await using var tab = await chromium.OpenAsync(api.Url, width, colours);
        await tab.Page.EvaluateAsync(Checkout.Read("node_modules/axe-core/axe.min.js"));

        List<string> faults = [];
        foreach (var (name, address, heading) in pages)
        {
            await tab.GoAsync(address, heading);
            await Expect(tab.Page.GetByText("Working out")).ToHaveCountAsync(0);
            await tab.Page.ScreenshotAsync(
                new()
                {
                    Path = Checkout.PathOf($"artifacts/screenshots/{name}-{look}.png"),
                    FullPage = true,
                    Caret = ScreenshotCaret.Initial,
                }
            );
            var broken = await tab.Page.EvaluateAsync<string[]>(
                """
                async () => [
                  ...(await axe.run({ preload: false, resultTypes: ["violations"] })).violations.map(rule => `${rule.id} at ${rule.nodes[0].html}`),
                  ...(document.documentElement.scrollWidth > innerWidth ? ["it scrolls sideways"] : []),
                ]
                """
            );
            faults.AddRange(broken.Select(fault => $"{name}: {fault}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }
}
