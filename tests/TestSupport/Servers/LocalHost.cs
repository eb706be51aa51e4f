using System.Diagnostics;

namespace Aggregator.TestSupport;

/// <summary>Runs a server from the machine's own packages, in a temporary folder.</summary>
public abstract class LocalHost : IServerHost
{
    private readonly Watchdog sweeper;
    private ChildProcess? server;

    // The pause lets the server die first.
    protected LocalHost() => sweeper = new("""sleep 2; rm -rf "$1" """, Folder.Path);

    /// <summary>Folders to look in before Debian's, for a run on other versions of the servers.</summary>
    protected static string[] OwnFolders { get; } =
        (Environment.GetEnvironmentVariable("AGGREGATOR_TEST_SERVER_PATH") ?? "").Split(
            ':',
            StringSplitOptions.RemoveEmptyEntries
        );

    protected TempFolder Folder { get; } = new();

    /// <summary>The signal for an orderly stop.</summary>
    protected abstract string StopSignal { get; }

    public async Task StartAsync()
    {
        await (server?.DisposeAsync() ?? default);
        server = await LaunchAsync();
        await server.UntilAsync(() => Task.FromResult(IsUp(server)));
    }

    public Task StopAsync() => server?.StopAsync(StopSignal) ?? Task.CompletedTask;

    public Task<string> RunScriptAsync(string script, params string[] arguments) =>
        Shell.RunAsync(Command("sh", ["-c", script, "sh", .. arguments]));

    public virtual async ValueTask DisposeAsync()
    {
        await (server?.DisposeAsync() ?? default);
        Folder.Dispose();
        sweeper.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string FolderOf(string program, IEnumerable<string> debianFolders) =>
        OwnFolders.Concat(debianFolders).FirstOrDefault(folder => File.Exists(Path.Combine(folder, program)))
        ?? throw new InvalidOperationException(
            $"No Docker engine answers, and {program} is not installed. ./test installs it."
        );

    protected abstract Task<ChildProcess> LaunchAsync();

    protected abstract bool IsUp(ChildProcess started);

    /// <summary>A program with the user and the environment of the server.</summary>
    protected abstract ProcessStartInfo Command(string program, params string[] arguments);
}

public sealed class LocalPostgres(int port, string user, string password) : LocalHost
{
    private const string Versions = "/usr/lib/postgresql";

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private static readonly string Owner = Environment.IsPrivilegedProcess ? "nobody" : "";

    protected override string StopSignal => "INT";

    protected override async Task<ChildProcess> LaunchAsync()
    {
        var tools = FolderOf(
            "initdb",
            (Directory.Exists(Versions) ? Directory.GetDirectories(Versions) : [])
                .OrderDescending()
                .Select(version => $"{version}/bin")
        );
        if (!Directory.Exists(Folder["data"]))
        {
            await File.WriteAllTextAsync(Folder["password"], password);
            if (Owner.Length > 0)
            {
                await Shell.RunAsync("chown", "-R", Owner, Folder.Path);
            }

            await Shell.RunAsync(
                Command(
                    $"{tools}/initdb",
                    "-D",
                    "data",
                    "-U",
                    user,
                    "--pwfile=password",
                    "--auth=scram-sha-256",
                    "--encoding=UTF8",
                    "--no-locale",
                    "--no-sync"
                )
            );
        }

        return new(
            Command($"{tools}/postgres", "-D", "data", "-h", "127.0.0.1", "-p", $"{port}", "-k", "", "-N", "300"),
            lastSignal: "QUIT"
        );
    }

    protected override bool IsUp(ChildProcess started) =>
        started.Log.Contains("ready to accept connections", StringComparison.Ordinal);

    protected override ProcessStartInfo Command(string program, params string[] arguments) =>
        new(program, arguments) { UserName = Owner, WorkingDirectory = Folder.Path };
}

public sealed class LocalRabbitMq(int port, string user, string password) : LocalHost
{
    /// <summary>Erlang's schedulers spin while they wait, which on a busy machine starves them and everything else.</summary>
    private const string Erlang = "-start_epmd false +sbwt none +sbwtdcpu none +sbwtdio none";

    private readonly string tools = FolderOf("rabbitmq-server", ["/usr/lib/rabbitmq/bin"]);
    private readonly int mapperPort = FreePort.Take();
    private readonly int clusterPort = FreePort.Take();
    private ChildProcess? portMapper;

    protected override string StopSignal => "TERM";

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        await (portMapper?.DisposeAsync() ?? default);
    }

    protected override async Task<ChildProcess> LaunchAsync()
    {
        // Erlang would otherwise start its port mapper as a daemon, which outlives everything.
        portMapper ??= new(Command($"{FolderOf("epmd", ["/usr/bin"])}/epmd"));
        await File.WriteAllTextAsync(Folder["plugins"], "[].");
        await File.WriteAllTextAsync(
            Folder["rabbitmq.conf"],
            $"""
            listeners.tcp.1 = 127.0.0.1:{port}
            distribution.listener.interface = 127.0.0.1
            default_user = {user}
            default_pass = {password}
            log.console = true
            log.file = false
            """
        );
        var start = Command($"{tools}/rabbitmq-server");

        // This makes the script become the server, so that signals reach it.
        start.Environment["RUNNING_UNDER_SYSTEMD"] = "true";
        return new(start);
    }

    protected override bool IsUp(ChildProcess started) =>
        started.Output.Contains("Server startup complete", StringComparison.Ordinal);

    protected override ProcessStartInfo Command(string program, params string[] arguments) =>
        new(program, arguments)
        {
            WorkingDirectory = Folder.Path,
            Environment =
            {
                ["HOME"] = Folder.Path,
                ["PATH"] = string.Join(':', [tools, .. OwnFolders, Environment.GetEnvironmentVariable("PATH")]),
                ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
                ["ERL_EPMD_PORT"] = $"{mapperPort}",
                ["RABBITMQ_NODENAME"] = "test@localhost",
                ["RABBITMQ_DIST_PORT"] = $"{clusterPort}",
                ["RABBITMQ_CONF_ENV_FILE"] = Folder["none"],
                ["RABBITMQ_CONFIG_FILE"] = Folder["rabbitmq.conf"],
                ["RABBITMQ_ENABLED_PLUGINS_FILE"] = Folder["plugins"],
                ["RABBITMQ_MNESIA_BASE"] = Folder["data"],
                ["RABBITMQ_LOG_BASE"] = Folder["log"],
                ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] = Erlang,
                ["RABBITMQ_CTL_ERL_ARGS"] = Erlang + " +S 1 -kernel inet_dist_use_interface {127,0,0,1}",
            },
        };
}
