using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Storage;
using MassTransit;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using RabbitMQ.Client;

namespace Aggregator.Messaging;

/// <summary>
/// MassTransit on RabbitMQ, or within the process where no broker is set. The consumers and the publisher are the same.
/// </summary>
public static class MessagingSetup
{
    private const string BusCheck = "bus";

    /// <param name="consumes">Whether this process takes inbound messages from the queues.</param>
    /// <param name="publishes">Whether it sends setpoints or bids. Any process may send alerts, which can wait.</param>
    public static void AddMessaging(
        this IServiceCollection services,
        IConfiguration configuration,
        bool consumes,
        bool publishes
    )
    {
        var settings = services.AddSettings<BusSettings>(configuration);
        services.AddSettings<BrokerTls>(configuration.GetSection(nameof(BrokerTls)));
        var inbound = consumes ? MessageKind.All : [];
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            bus.ConfigureHealthCheckOptions(check => check.Name = BusCheck);
            if (settings.Broker is { } broker)
            {
                bus.UsingRabbitMq((provider, rabbit) => UseBroker(rabbit, new(broker), inbound, provider));
            }
            else
            {
                bus.UsingInMemory((provider, memory) => UseMemory(memory, inbound, provider));
            }
        });
        services.Configure<MassTransitHostOptions>(host =>
        {
            // A broker that is away must not hold up the start. It shows in the readiness probe.
            host.WaitUntilStarted = settings.Broker is null;
            host.ConsumerStopTimeout = TimeSpan.FromSeconds(5);
            host.StopTimeout = TimeSpan.FromSeconds(10);
        });
        services.AddSingleton<IPublisher, BusPublisher>().AddHostedService<NoticeRelay>();
        if (settings.Broker is null)
        {
            return;
        }

        services.AddSingleton<BrokerCheck>();
        if (consumes || publishes)
        {
            services.AddHealthChecks().AddCheck<BrokerCheck>("broker", timeout: TimeSpan.FromSeconds(3));
        }
        else
        {
            // HTTP and OCPP need only the database, and an unready process would be cut off from its chargers.
            services.PostConfigure<HealthCheckServiceOptions>(health =>
                health.Registrations.Remove(health.Registrations.Single(check => check.Name == BusCheck))
            );
        }
    }

    private static void UseMemory(
        IInMemoryBusFactoryConfigurator memory,
        IEnumerable<MessageKind> inbound,
        IServiceProvider services
    )
    {
        foreach (var kind in inbound)
        {
            memory.ReceiveEndpoint(Exchanges.Queue(kind), endpoint =>
            {
                Consume(endpoint, kind, services);
                endpoint.Bind(Exchanges.Plain(kind.Name));
            });
        }
    }

    private static void UseBroker(
        IRabbitMqBusFactoryConfigurator rabbit,
        Uri broker,
        IEnumerable<MessageKind> inbound,
        IServiceProvider services
    )
    {
        Connect(rabbit, broker, services.GetRequiredService<BrokerTls>());
        rabbit.ConnectSendObserver(new Refusals());
        rabbit.ConnectPublishObserver(new Refusals());

        // A queue for each sort of message, so that a limit never waits behind a backlog of meter readings.
        foreach (var kind in inbound)
        {
            rabbit.ReceiveEndpoint(Exchanges.Queue(kind), endpoint =>
            {
                endpoint.SetQuorumQueue();

                // RabbitMQ 4 would drop a message after 20 deliveries, such as to a process that keeps being killed.
                // RabbitMQ 3 knows no -1.
                endpoint.SetQueueArgument("x-delivery-limit", int.MaxValue);
                Consume(endpoint, kind, services);
                endpoint.Bind(Exchanges.Plain(kind.Name));
            });
        }
    }

    private static void Consume(IReceiveEndpointConfigurator endpoint, MessageKind kind, IServiceProvider services)
    {
        var stopping = services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        InboundEndpoint.Configure(endpoint, kind, services.GetRequiredService<Inbox>(), stopping);
    }

    private static void Connect(IRabbitMqBusFactoryConfigurator rabbit, Uri broker, BrokerTls tls)
    {
        // MassTransit reads an address in its own way, and logs it. So take it apart as AMQP means it, and keep the
        // password out.
        var address = new ConnectionFactory { Uri = broker };
        var virtualHost = address.VirtualHost.Length == 0 ? "/" : address.VirtualHost;
        rabbit.Host(address.HostName, (ushort)address.Endpoint.Port, virtualHost, "aggregator", host =>
        {
            host.Username(address.UserName);
            host.Password(address.Password);
            host.Heartbeat(TimeSpan.FromSeconds(10));

            // The client closes the connection over a larger message, which would then come again for ever. This is the
            // broker's own most.
            host.MaxMessageSize(512 * 1024 * 1024);
            if (address.Ssl.Enabled)
            {
                host.UseSsl(ssl => tls.Apply(ssl, address.HostName));
            }
        });
    }
}
