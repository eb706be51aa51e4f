using System.Collections.Concurrent;
using Testcontainers.RabbitMq;

namespace Aggregator.TestSupport;

/// <summary>A real, throwaway RabbitMQ broker on loopback.</summary>
public sealed class RabbitMqServer(IServerHost host, int port) : IAsyncDisposable
{
    public const string Password = "test-only-broker-password";

    private const string User = "aggregator";
    private const int BatchSize = 6;

    private static readonly Lazy<Task<RabbitMqServer>> SharedServer = new(CreateAsync);

    private readonly ConcurrentDictionary<int, Lazy<Task<string>>> batches = [];
    private int virtualHosts;

    /// <summary>The broker that all tests of the process share. Do not stop it.</summary>
    public static Task<RabbitMqServer> Shared => SharedServer.Value;

    /// <summary>Stops and starts the broker, which keeps its port and its data, and runs scripts that call <c>rabbitmqctl</c>.</summary>
    public IServerHost Host => host;

    /// <summary>The address of the default virtual host, which will do on a broker of one's own.</summary>
    public string Uri => $"amqp://{User}:{Password}@127.0.0.1:{port}/";

    /// <summary>The address of an empty virtual host on the shared broker.</summary>
    public static async Task<string> SharedVirtualHostAsync() => await (await Shared).NewVirtualHostAsync();

    /// <summary>A broker of the caller's own, which it may stop.</summary>
    public static async Task<RabbitMqServer> CreateAsync()
    {
        var port = FreePort.Take();
        IServerHost host = await ContainerHost.IsAvailable.Value
            ? new ContainerHost(
                new RabbitMqBuilder("rabbitmq:4.2")
                    .WithUsername(User)
                    .WithPassword(Password)
                    .WithPortBinding(port, RabbitMqBuilder.RabbitMqPort)
                    .Build()
            )
            : new LocalRabbitMq(port, User, Password);
        await host.StartAsync();
        return new(host, port);
    }

    public async Task<string> NewVirtualHostAsync()
    {
        // They are made several at a time, since each call of the broker's tool starts an Erlang machine.
        var number = Interlocked.Increment(ref virtualHosts) - 1;
        await batches.GetOrAdd(number / BatchSize, batch => new(() => AddVirtualHostsAsync(batch * BatchSize))).Value;
        return $"{Uri}test-{number}";
    }

    public ValueTask DisposeAsync() => host.DisposeAsync();

    private Task<string> AddVirtualHostsAsync(int first) =>
        host.RunScriptAsync(
            """rabbitmqctl eval "$1" """,
            $"""
            [begin
                Name = list_to_binary("test-" ++ integer_to_list(N)),
                rabbit_vhost:add(Name, <<"tests">>),
                rabbit_auth_backend_internal:set_permissions(<<"{User}">>, Name, <<".*">>, <<".*">>, <<".*">>, <<"tests">>)
            end || N <- lists:seq({first}, {first + BatchSize - 1})].
            """
        );
}
