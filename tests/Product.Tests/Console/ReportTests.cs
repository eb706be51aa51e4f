using Aggregator.Host.Commands;
using Microsoft.Playwright;

namespace Aggregator.Product.Tests;

public sealed class ReportTests(Chromium chromium)
{
    private const string Feeder = "<img src=x onerror=alert(1)>";
    private const string Car = "</script><script>alert(2)</script>";

    [Theory]
    [InlineData("plan", 1360, ColorScheme.Light)]
    [InlineData("replay", 375, ColorScheme.Dark)]
    public async Task The_report_draws_its_charts_and_ids_stay_text(string command, int width, ColorScheme colours)
    {
        const string Evening = "2026-01-16T18:00Z,2026-01-16T21:00Z";
        using var folder = new TempFolder();
        File.WriteAllText(folder["feeders.csv"], $"feeder_id,parent_id,max_kw\n=1+1,,50\n{Feeder},=1+1,2");
        File.WriteAllText(folder["prices.csv"], $"start,end,price_per_mwh\n{Evening},80");
        File.WriteAllText(
            folder["sessions.csv"],
            $"session_id,feeder_id,arrival,departure,max_power_kw,min_energy_kwh\n{Car},{Feeder},{Evening},11,20"
        );
        Assert.Equal(
            0,
            await AggregatorCommand.RunAsync(
                [command, folder.Path, "--out", folder["out"]],
                TextWriter.Null,
                TextWriter.Null
            )
        );

        await using var tab = await chromium.OpenAsync(new Uri(folder["out/report.html"]).AbsoluteUri, width, colours);

        await Expect(tab.Page.Locator("canvas")).ToHaveCountAsync(5);
        await Expect(tab.Card("Shortfalls")).ToContainTextAsync($"the limit of {Feeder}");
        await Expect(tab.Page.Locator("#stack-title"))
            .ToHaveTextAsync($"The cars stacked under the headroom of {Feeder}");
        await tab.Page.Locator("#stack .u-over").HoverAsync();
        await Expect(tab.Page.Locator("#stack").GetByText(Car)).ToBeVisibleAsync();

        await tab.Button("=1+1").ClickAsync();
        await Expect(tab.Page.Locator("#feeder-title")).ToHaveTextAsync("Load on =1+1");
        await Expect(tab.Page.Locator("img")).ToHaveCountAsync(0);
        Assert.Equal(width, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }
}
