namespace Aggregator.Gateways.Tests;

/// <summary>The whole service against a client that we did not write. The assertions are in the scripts beside this file.</summary>
public sealed class OcppRpcTests(Site site) : IClassFixture<Site>
{
    private static readonly string Folder = Path.Combine(SharedMaterial.Checkout, "tests", "Gateways.Tests", "OcppRpc");

    [Theory]
    [InlineData("ocpp1.6")]
    [InlineData("ocpp2.0.1")]
    public Task A_strict_client_runs_a_whole_session(string protocol) => RunAsync("whole-session.js", protocol);

    [Fact]
    public Task Two_chargers_stay_within_their_feeder_through_a_cut_and_a_refusal() => RunAsync("two-chargers.js");

    [Fact]
    public Task The_plan_keeps_an_idle_chargers_fallback_free() => RunAsync("fallback.js");

    [Theory]
    [InlineData("ocpp1.6")]
    [InlineData("ocpp2.0.1")]
    public async Task A_strict_client_and_a_strict_back_office_run_a_whole_session_through_the_relay(string protocol)
    {
        var port = FreePort.Take();
        await using var relay = await Site.StartAsync(
            ("Ocpp:Upstreams:billing:Url", $"ws://127.0.0.1:{port}/steve"),
            ("Ocpp:Upstreams:billing:AnswerTimeout", "00:01:00")
        );
        await RunAsync(relay, "relay.js", protocol, $"{port}");
    }

    private Task RunAsync(string script, params string[] arguments) => RunAsync(site, script, arguments);

    private static async Task RunAsync(Site site, string script, params string[] arguments)
    {
        await NodePackages.InstallAsync();
        var output = await Shell.RunAsync(
            "node",
            [Path.Combine(Folder, script), site.Url.GetLeftPart(UriPartial.Authority), .. arguments]
        );
        Assert.Equal("done", output.Trim());
    }
}
