using MassTransit;
using MassTransit.RabbitMqTransport;
using MassTransit.RabbitMqTransport.Configuration;
using MassTransit.Transports;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using RabbitMQ.Client;

namespace Aggregator.Messaging;

/// <summary>
/// Declares the outbound exchanges on the bus's own connection. That proves the broker to be there, also for a process
/// that consumes nothing, and it lets anyone bind a queue as soon as the service is ready, before the first message.
/// </summary>
internal sealed class BrokerCheck(IBusInstance bus) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        await DeclareAsync(cancellationToken).WaitAsync(cancellationToken);
        return HealthCheckResult.Healthy();
    }

    public Task DeclareAsync(CancellationToken cancellation) =>
        ((IRabbitMqHostConfiguration)bus.HostConfiguration).ConnectionContextSupervisor.Send(
            Pipe.ExecuteAsync<ConnectionContext>(async connected =>
            {
                await using var channel = await connected.Connection.CreateChannelAsync(
                    cancellationToken: cancellation
                );
                foreach (var name in Exchanges.Outbound.Values)
                {
                    await channel.ExchangeDeclareAsync(
                        Exchanges.Plain(name),
                        ExchangeType.Topic,
                        durable: true,
                        cancellationToken: cancellation
                    );
                    await channel.ExchangeDeclareAsync(
                        Exchanges.Enveloped(name),
                        ExchangeType.Fanout,
                        durable: true,
                        cancellationToken: cancellation
                    );
                }
            }),
            cancellation
        );
}
