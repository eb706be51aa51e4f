using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Gateways.Tests;

public sealed class TagReloadTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_edit_of_the_tags_counts_on_an_open_connection_and_a_broken_one_keeps_the_list()
    {
        using var folder = new TempFolder();
        var file = folder["appsettings.json"];
        await File.WriteAllTextAsync(file, """{ "Ocpp": { "AllowedTags": ["anna", "ben"] } }""", Cancel);
        var url = new Uri($"http://127.0.0.1:{FreePort.Take()}");
        var start = ServiceProcess.Command("serve", "--urls", $"{url}", "--roles", "ingest,api,ocpp");
        start.WorkingDirectory = folder.Path;
        await using var service = new ChildProcess(start);
        using var http = new HttpClient { BaseAddress = url };
        await service.UntilAsync(async () =>
            await Record.ExceptionAsync(() => http.GetStringAsync("/health/ready", Cancel)) is null
        );
        var registration = new ChargerRegistered
        {
            OccurredAt = DateTimeOffset.UtcNow,
            ChargerId = "a",
            FeederId = "main",
            MaxPowerKw = 11,
        };
        using var registered = await http.PostAsJsonAsync(
            "/v1/messages/charger-registered",
            registration,
            WireJson.Options,
            Cancel
        );
        await using var charger = await new TestCharger("a").ConnectAsync(url);
        Assert.Equal("anna ben", await AllowedAsync());

        await File.WriteAllTextAsync(file, """{ "Ocpp": { "AllowedTags": ["cleo"] } }""", Cancel);
        await Wait.UntilAsync(async () => await AllowedAsync() == "cleo");

        string[] broken =
        [
            """{ "Ocpp": { "AllowedTags": ["anna" """,
            """{ "Ocpp": { "AllowedTag": ["anna"] } }""",
            """{ "Ocp": {} }""",
        ];
        foreach (var (earlier, text) in broken.Index())
        {
            await File.WriteAllTextAsync(file, text, Cancel);
            await Wait.UntilAsync(async () => await AlertsAsync() > earlier);
            Assert.Equal("cleo", await AllowedAsync());
        }

        await File.WriteAllTextAsync(file, """{ "Ocpp": { "AllowedTags": [] } }""", Cancel);
        await Wait.UntilAsync(async () => await AllowedAsync() == "anna ben cleo");

        async Task<int> AlertsAsync() =>
            (await http.GetFromJsonAsync<JsonNode>("/v1/alerts?kind=tags-not-reloaded", Cancel))["items"]
                .AsArray()
                .Count;

        async Task<string> AllowedAsync()
        {
            List<string> allowed = [];
            foreach (var idTag in new[] { "anna", "ben", "cleo" })
            {
                var answer = await charger.CallAsync("Authorize", new { idTag });
                allowed.AddRange((string)answer["idTagInfo"]["status"] == "Accepted" ? [idTag] : []);
            }

            return string.Join(' ', allowed);
        }
    }
}
