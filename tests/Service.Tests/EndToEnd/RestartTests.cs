using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Aggregator.Ingest;
using Aggregator.Studies.Generation;

namespace Aggregator.Service.Tests;

public sealed class RestartTests
{
    [Fact]
    public async Task On_the_embedded_default_every_session_and_setpoint_outlasts_a_kill()
    {
        using var folder = new TempFolder();
        var input = GeneratedDay
            .Create(new())
            .PluggedInAt(DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()));
        List<SetpointIssued> before = [];
        await using (var first = await ServiceProcess.StartAsync("--data", folder.Path, "--reserve", "0"))
        {
            foreach (var kind in input.Messages().GroupBy(message => MessageKind.Of(message).Name))
            {
                (
                    await first.Http.PostAsJsonAsync($"/v1/messages/{kind.Key}", kind.ToArray<object>(), Cancel)
                ).EnsureSuccessStatusCode();
            }

            foreach (var session in input.Sessions)
            {
                await Wait.UntilAsync(() => first.AnswersAsync($"/v1/sessions/{session.Id}/setpoint"));
                before.Add(
                    await first.Http.GetFromJsonAsync<SetpointIssued>($"/v1/sessions/{session.Id}/setpoint", Cancel)
                );
            }

            await first.Process.StopAsync("KILL");
        }

        // It has no planner, so all that it shows was stored.
        await using var second = await ServiceProcess.StartAsync("--data", folder.Path, "--roles", "api");

        Assert.Contains(before, setpoint => setpoint.Periods.Count > 0);
        foreach (var old in before)
        {
            var kept = await second.Http.GetFromJsonAsync<SetpointIssued>(
                $"/v1/sessions/{old.SessionId}/setpoint",
                Cancel
            );
            Assert.True(kept.Revision > old.Revision || Json(kept) == Json(old), old.SessionId);
            Assert.Equal(
                "active",
                (string)(await second.Http.GetFromJsonAsync<JsonNode>($"/v1/sessions/{old.SessionId}", Cancel))["state"]
            );
        }

        Assert.Equal(0, await second.Process.StopAsync("TERM"));
    }
}
