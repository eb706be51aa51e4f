using System.Diagnostics;
using Npgsql;

namespace Aggregator.TestSupport;

/// <summary>A proxy from the machine's own packages, on a free loopback port.</summary>
/// <param name="readyWords">What it logs once it listens.</param>
public abstract class LocalProxy(string name, string readyWords) : LocalHost
{
    /// <summary>PgBouncer refuses to run as root, and nginx would hand its work to a user without our folder.</summary>
    private static readonly string Owner = Environment.IsPrivilegedProcess ? "nobody" : "";

    protected int Port { get; } = FreePort.Take();

    protected override string StopSignal => "TERM";

    protected async Task<ChildProcess> RunAsync(params string[] arguments)
    {
        if (Owner.Length > 0)
        {
            await Shell.RunAsync("chown", "-R", Owner, Folder.Path);
        }

        var folder = FolderOf(name, ["/usr/sbin", .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':')]);
        return new(Command($"{folder}/{name}", arguments), lastSignal: StopSignal);
    }

    protected override bool IsUp(ChildProcess started) => started.Log.Contains(readyWords, StringComparison.Ordinal);

    protected override ProcessStartInfo Command(string program, params string[] arguments) =>
        new(program, arguments) { UserName = Owner, WorkingDirectory = Folder.Path };
}

/// <summary>PgBouncer with Debian's settings, but for addresses and credentials.</summary>
/// <param name="poolMode">Null for its default, which is session pooling.</param>
public sealed class LocalPgBouncer(string database, string? poolMode = null) : LocalProxy("pgbouncer", "process up")
{
    public string ConnectionString => new NpgsqlConnectionStringBuilder(database) { Port = Port }.ToString();

    protected override async Task<ChildProcess> LaunchAsync()
    {
        var server = new NpgsqlConnectionStringBuilder(database);
        await File.WriteAllTextAsync(Folder["users"], $"\"{server.Username}\" \"{server.Password}\"\n");
        await File.WriteAllTextAsync(
            Folder["pgbouncer.ini"],
            $"""
            [databases]
            {server.Database} = host={server.Host} port={server.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {Port}
            unix_socket_dir =
            auth_type = md5
            auth_file = users
            {(poolMode is null ? "" : $"pool_mode = {poolMode}")}

            """
        );
        return await RunAsync("pgbouncer.ini");
    }
}

/// <summary>nginx with Debian's settings, but for addresses, folders and the WebSocket upgrade.</summary>
public sealed class LocalNginx(Uri service) : LocalProxy("nginx", "start worker process")
{
    public Uri Url => new($"http://127.0.0.1:{Port}");

    protected override async Task<ChildProcess> LaunchAsync()
    {
        await File.WriteAllTextAsync(
            Folder["nginx.conf"],
            $$"""
            daemon off;
            pid nginx.pid;
            error_log stderr notice;
            events { worker_connections 768; }
            http {
                sendfile on;
                tcp_nopush on;
                gzip on;
                access_log access.log;
                client_body_temp_path body;
                proxy_temp_path proxy;
                fastcgi_temp_path fastcgi;
                uwsgi_temp_path uwsgi;
                scgi_temp_path scgi;
                server {
                    listen 127.0.0.1:{{Port}};
                    location / {
                        proxy_pass http://{{service.Authority}};
                    }
                    location /ocpp/ {
                        proxy_pass http://{{service.Authority}};
                        proxy_http_version 1.1;
                        proxy_set_header Upgrade $http_upgrade;
                        proxy_set_header Connection upgrade;
                    }
                }
            }
            """
        );
        return await RunAsync("-p", Folder.Path, "-c", "nginx.conf", "-e", "stderr");
    }
}
