using Aggregator.Ingest;
using Aggregator.Storage.Messaging;
using MassTransit;
using RabbitMQ.Client;

namespace Aggregator.Host.Service;

/// <summary>MassTransit on RabbitMQ, or within the process where no broker is set. The consumers and the publisher are the same.</summary>
internal static class BusSetup
{
    public static void AddBus(this WebApplicationBuilder builder, ServiceSettings settings)
    {
        var inbound = settings.Has(Roles.Ingest) ? MessageKind.All : [];
        var tls = ServiceSettings.ReadSection<BrokerTls>(builder.Configuration, nameof(BrokerTls));
        builder.Services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            bus.ConfigureHealthCheckOptions(check => check.Name = "bus");
            if (settings.Broker is not { } broker)
            {
                bus.UsingInMemory((services, memory) =>
                {
                    foreach (var kind in inbound)
                    {
                        memory.ReceiveEndpoint(Exchanges.Queue(kind), endpoint => Consume(endpoint, kind, services).Bind(Exchanges.Plain(kind.Name)));
                    }
                });
                return;
            }

            bus.UsingRabbitMq((services, rabbit) =>
            {
                Connect(rabbit, broker, tls);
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
                        Consume(endpoint, kind, services).Bind(Exchanges.Plain(kind.Name));
                    });
                }
            });
        });
        builder.Services.Configure<MassTransitHostOptions>(host =>
        {
            // A broker that is away must not hold up the start. It shows in the readiness probe.
            host.WaitUntilStarted = settings.Broker is null;
            host.ConsumerStopTimeout = TimeSpan.FromSeconds(5);
            host.StopTimeout = TimeSpan.FromSeconds(10);
        });
        builder.Services.AddSingleton<IPublisher, BusPublisher>().AddHostedService<NoticeRelay>();
        if (settings.Broker is not null)
        {
            builder.Services.AddSingleton<BrokerCheck>();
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
