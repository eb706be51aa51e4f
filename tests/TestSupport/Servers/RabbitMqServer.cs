using Testcontainers.RabbitMq;

namespace Aggregator.TestSupport;

/// <summary>A real, throwaway RabbitMQ broker on loopback.</summary>
internal sealed class RabbitMqServer(IServerHost host, int port) : IAsyncDisposable
{
    public const string Password = "test-only-broker-password";

    private const string User = "aggregator";

    private static readonly Lazy<Task<RabbitMqServer>> SharedServer = new(CreateAsync);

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
            ? new ContainerHost(new RabbitMqBuilder("rabbitmq:4.1").WithUsername(User).WithPassword(Password)
                .WithPortBinding(port, RabbitMqBuilder.RabbitMqPort).Build())
            : new LocalRabbitMq(port, User, Password);
        await host.StartAsync();
        return new(host, port);
    }

    public async Task<string> NewVirtualHostAsync()
    {
        // One call for both steps, since each call starts an Erlang machine.
        var name = $"test-{Guid.NewGuid():N}";
        await host.RunScriptAsync("""rabbitmqctl eval "$1" """, $"""
            rabbit_vhost:add(<<"{name}">>, <<"tests">>),
            rabbit_auth_backend_internal:set_permissions(<<"{User}">>, <<"{name}">>, <<".*">>, <<".*">>, <<".*">>, <<"tests">>).
            """);
        return Uri + name;
    }

    public ValueTask DisposeAsync() => host.DisposeAsync();
}
