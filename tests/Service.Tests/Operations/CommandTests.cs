using System.Net;
using System.Net.Sockets;
using Aggregator.Domain;
using Aggregator.Host.Commands;
using Aggregator.Host.Service;

namespace Aggregator.Service.Tests;

public sealed class CommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("frobnicate", "frobnicate")]
    [InlineData("keys create", "--role")]
    [InlineData("keys create --role owner", "grid-operator")]
    [InlineData("keys create --role viewer --charger a", "only with --role charger")]
    [InlineData("keys revoke 123", "no such key")]
    [InlineData("serve --roles ingest,planner", "'planner'")]
    [InlineData("serve --reserve 1,5", "Reserve must be a number")]
    [InlineData("serve --unmet-cost -1", "UnmetCost must be a number from 0")]
    [InlineData("serve --urls 8080", "Urls must be like")]
    [InlineData("serve --urls http://127.0.0.1:port", "Urls must be like")]
    [InlineData("serve --urls https://127.0.0.1:0", "needs a certificate")]
    [InlineData("serve --broker guest:hunter2@SERVER", "amqp://")]
    [InlineData("serve --database postgres://me:hunter2@SERVER/aggregator", "Npgsql connection string")]
    public async Task Bad_usage_exits_with_2_and_names_the_cause_but_no_password(string line, string cause)
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();

        var (exitCode, output, error) = await RunAsync(line.Replace("SERVER", $"{server.LocalEndpoint}"));

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(cause, error);
        Assert.DoesNotContain("hunter2", error);
        Assert.False(server.Pending());
    }

    [Theory]
    [InlineData("Planning:Reserv", "1", "no such setting under Planning: 'Reserv'")]
    [InlineData("Market:NordPool:Portfoilo", "a", "no such setting under Market: 'Portfoilo'")]
    [InlineData("Planning:Reserve", "half", "'Planning:Reserve'")]
    [InlineData("RetentionDays", "0", "RetentionDays must be a number from")]
    public async Task A_wrong_setting_is_named(string name, string value, string cause)
    {
        Dictionary<string, string?> given = new() { ["Data"] = folder.Path, [name] = value };

        var refusal = await Assert.ThrowsAsync<UsageException>(() =>
            AggregatorService.BuildAsync(given, onlyGiven: true, cancellation: Cancel)
        );

        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public async Task One_start_names_every_wrong_setting_by_its_path_with_no_secret_and_before_the_database_is_made()
    {
        Dictionary<string, string?> wrong = new()
        {
            ["Roles"] = "planner",
            ["Urls"] = "8080",
            ["Broker"] = "hunter2",
            ["SessionExpiryHours"] = "0.5",
            ["BrokerTls:Kye"] = "hunter2",
            ["Planning:Horizon"] = "24",
            ["Planning:HorizonHours"] = "NaN",
            ["Planning:DefaultStayHours"] = "long",
            ["Workers:LeaseSeconds"] = "0.9",
            ["Dispatch:ResendAfterSeconds"] = "0",
            ["Market:NordPool:MinPrice"] = "-500.005",
            ["Market:NordPool:MaxCurvePoints"] = "2",
            ["Ocpp:Chargers:0:Id"] = "",
            ["Ocpp:Chargers:0:MaxPeriod"] = "5",
            ["OpenAdr:north:Url"] = "https://me:hunter2@127.0.0.1:port",
            ["OpenAdr:south:ClientSecrte"] = "hunter2",
            ["OpenAdr:south:Targets:0:FallbackKw"] = "-1",
            ["Entsoe:PollInterval"] = "00:00:00",
        };
        Dictionary<string, string?> given = new(wrong) { ["Data"] = folder["state"] };

        var refusal = await Assert.ThrowsAsync<UsageException>(() =>
            AggregatorService.BuildAsync(given, onlyGiven: true, cancellation: Cancel)
        );

        var words = refusal.Message.Split([' ', '\'', '\n', '\r']);
        Assert.All(wrong.Keys, path => Assert.Contains(path, words));
        Assert.DoesNotContain("hunter2", refusal.Message);
        Assert.False(Directory.Exists(folder["state"]));
    }

    [Fact]
    public async Task A_wrong_database_password_is_a_failure_and_not_waited_out()
    {
        var database = (await PostgresServer.SharedDatabaseAsync()).Replace(PostgresServer.Password, "hunter2");
        using var error = new StringWriter();

        Assert.Equal(
            1,
            await AggregatorCommand.RunAsync(
                ["serve", "--urls", "http://127.0.0.1:0", "--database", database],
                TextWriter.Null,
                error
            )
        );
        Assert.Contains("password authentication failed", error.ToString());
        Assert.DoesNotContain("hunter2", error.ToString());
    }

    [Fact]
    public async Task Settings_come_from_the_file_then_the_environment_and_a_port_in_use_exits_with_1()
    {
        using var occupant = new TcpListener(IPAddress.Loopback, 0);
        occupant.Start();
        await File.WriteAllTextAsync(
            folder["appsettings.json"],
            """{ "Data": "from-file", "Urls": "wrong", "Roles": ["api"], "Reserve": -1 }""",
            Cancel
        );
        var start = ServiceProcess.Command("serve", "--reserve", "0");
        start.WorkingDirectory = folder.Path;
        start.Environment["Urls"] = $"http://{occupant.LocalEndpoint}";

        await using var serve = new ChildProcess(start);

        Assert.Equal(1, await serve.WaitForExitAsync());
        Assert.Contains($"aggregator: Failed to bind to address http://{occupant.LocalEndpoint}", serve.Log);
        Assert.True(File.Exists(folder["from-file/aggregator.db"]));
    }

    [Fact]
    public async Task A_key_is_shown_once_stored_hashed_and_revoked_at_once()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly, ("Data", folder.Path));

        var secret = (await RunAsync("keys create --role grid-operator")).Output.Trim();

        Assert.Equal(HttpStatusCode.Accepted, await service.PostAsync(Limit(5), secret));
        var listed = (await RunAsync("keys list")).Output;
        Assert.DoesNotContain(secret, listed);
        Assert.DoesNotContain(secret, await Shell.RunAsync("sh", "-c", """cat "$1"/*""", "sh", folder.Path));
        Assert.Equal(0, (await RunAsync($"keys revoke {listed.Split('\n')[1].Split(' ')[0]}")).ExitCode);
        Assert.Equal(HttpStatusCode.Unauthorized, await service.PostAsync(Limit(5), secret));
        Assert.Equal(HttpStatusCode.Unauthorized, await service.PostAsync(Limit(5)));
    }

    public void Dispose() => folder.Dispose();

    private async Task<(int ExitCode, string Output, string Error)> RunAsync(string line)
    {
        using StringWriter output = new(),
            error = new();
        return (
            await AggregatorCommand.RunAsync([.. line.Split(' '), "--data", folder.Path], output, error),
            output.ToString(),
            error.ToString()
        );
    }
}
