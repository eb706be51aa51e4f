using Aggregator.Domain;
using Aggregator.Ingest;
using MassTransit;
using RabbitMQ.Client;

namespace Aggregator.Messaging;

/// <summary>MassTransit on RabbitMQ, or within the process where no broker is set. The consumers and the publisher are the same.</summary>
public static class BusSetup
{
    public static void AddBus(this IServiceCollection services, BusSettings settings)
    {
        var inbound = settings.Consumes ? MessageKind.All : [];
        services.AddSingleton(settings);
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            bus.ConfigureHealthCheckOptions(check => check.Name = "bus");
            if (settings.Broker is not { } broker)
            {
                bus.UsingInMemory(
                    (provider, memory) =>
                    {
                        foreach (var kind in inbound)
                        {
                            memory.ReceiveEndpoint(Exchanges.Queue(kind), endpoint =>
                                Consume(endpoint, kind, provider).Bind(Exchanges.Plain(kind.Name))
                            );
                        }
                    }
                );
                return;
            }

            bus.UsingRabbitMq(
                (provider, rabbit) =>
                {
                    Connect(rabbit, broker, settings.Tls);
                    rabbit.ConnectSendObserver(new Refusals());
                    rabbit.ConnectPublishObserver(new Refusals());

                    // A queue for each sort of message, so that a limit never waits behind a backlog of meter readings.
                    foreach (var kind in inbound)
                    {
                        rabbit.ReceiveEndpoint(Exchanges.Queue(kind), endpoint =>
                        {
                            endpoint.SetQuorumQueue();

                            // RabbitMQ 4 would drop a message after 20 deliveries, such as to a process that keeps being killed. RabbitMQ 3 knows no -1.
                            endpoint.SetQueueArgument("x-delivery-limit", int.MaxValue);
                            Consume(endpoint, kind, provider).Bind(Exchanges.Plain(kind.Name));
                        });
                    }
                }
            );
        });
        services.Configure<MassTransitHostOptions>(host =>
        {
            // A broker that is away must not hold up the start. It shows in the readiness probe.
            host.WaitUntilStarted = settings.Broker is null;
            host.ConsumerStopTimeout = TimeSpan.FromSeconds(5);
            host.StopTimeout = TimeSpan.FromSeconds(10);
        });
        services.AddSingleton<IPublisher, BusPublisher>().AddHostedService<NoticeRelay>();
        if (settings.Broker is not null)
        {
            services.AddSingleton<BrokerCheck>();
            services.AddHealthChecks().AddCheck<BrokerCheck>("broker", timeout: TimeSpan.FromSeconds(3));
        }
    }

    private static TEndpoint Consume<TEndpoint>(TEndpoint endpoint, MessageKind kind, IServiceProvider services)
        where TEndpoint : IReceiveEndpointConfigurator
    {
        var stopping = services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        InboundEndpoint.Configure(endpoint, kind, services.GetRequiredService<Inbox>(), stopping);
        return endpoint;
    }

    private static void Connect(IRabbitMqBusFactoryConfigurator rabbit, Uri broker, BrokerTls tls)
    {
        // MassTransit reads an address in its own way, and logs it. So take it apart as AMQP means it, and keep the password out.
        var address = new ConnectionFactory { Uri = broker };
        var virtualHost = address.VirtualHost.Length == 0 ? "/" : address.VirtualHost;
        rabbit.Host(address.HostName, (ushort)address.Endpoint.Port, virtualHost, "aggregator", host =>
        {
            host.Username(address.UserName);
            host.Password(address.Password);
            host.Heartbeat(TimeSpan.FromSeconds(10));

            // The client closes the connection over a larger message, which would then come again for ever. This is the broker's own most.
            host.MaxMessageSize(512 * 1024 * 1024);
            if (address.Ssl.Enabled)
            {
                host.UseSsl(ssl => tls.Apply(ssl, address.HostName));
            }
        });
    }
}
