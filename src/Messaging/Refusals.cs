using MassTransit;
using PublishException = RabbitMQ.Client.Exceptions.PublishException;

namespace Aggregator.Messaging;

/// <summary>The broker is there, but one of the queues that a message was routed to did not take it.</summary>
internal sealed class RefusedException(Exception cause) : Exception("A subscriber's queue refused the message.", cause);

/// <summary>
/// MassTransit takes a refusal for a lost connection, and would send again for ever. This gives it an exception that it
/// lets through.
/// </summary>
public sealed class Refusals : ISendObserver, IPublishObserver
{
    public Task SendFault<T>(SendContext<T> context, Exception exception)
        where T : class =>
        exception.InnerException is PublishException
            ? Task.FromException(new RefusedException(exception))
            : Task.CompletedTask;

    public Task PublishFault<T>(PublishContext<T> context, Exception exception)
        where T : class => SendFault(context, exception);

    public Task PreSend<T>(SendContext<T> context)
        where T : class => Task.CompletedTask;

    public Task PostSend<T>(SendContext<T> context)
        where T : class => Task.CompletedTask;

    public Task PrePublish<T>(PublishContext<T> context)
        where T : class => Task.CompletedTask;

    public Task PostPublish<T>(PublishContext<T> context)
        where T : class => Task.CompletedTask;
}
