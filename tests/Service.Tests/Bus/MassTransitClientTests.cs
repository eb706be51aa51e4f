using System.Collections.Concurrent;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Service.Tests;

public sealed class MassTransitClientTests
{
    [Fact]
    public async Task A_client_with_ordinary_settings_publishes_a_session_and_consumes_its_setpoint_and_a_bid()
    {
        await using var service = await TestService.StartOnServersAsync();
        ConcurrentQueue<object> received = [];
        await using var client = new ServiceCollection()
            .AddSingleton(received)
            .AddMassTransit(bus =>
            {
                bus.DisableUsageTelemetry();
                bus.AddConsumer<Listener>();
                bus.UsingRabbitMq(
                    (context, rabbit) =>
                    {
                        rabbit.Host(new Uri(service.Broker));
                        rabbit.ConfigureEndpoints(context);
                    }
                );
            })
            .BuildServiceProvider();
        var control = client.GetRequiredService<IBusControl>();
        await control.StartAsync(Cancel);

        await TalkAsync(control, received);

        await control.StopAsync(Cancel);
    }

    [Fact]
    public async Task The_bus_within_the_process_carries_the_same_messages()
    {
        await using var service = await TestService.StartAsync();
        ConcurrentQueue<object> received = [];
        var bus = service.Services.GetRequiredService<IBus>();
        await bus.ConnectReceiveEndpoint("listener", endpoint => endpoint.Instance(new Listener(received))).Ready;

        await TalkAsync(bus, received);
    }

    private static async Task TalkAsync(IBus bus, ConcurrentQueue<object> received)
    {
        await bus.Publish(Feeder(maxKw: 10), Cancel);
        await bus.Publish(Prices((0, 2, 90), (2, 3, 10), (3, 48, 90)), Cancel);
        await bus.Publish(Start(), Cancel);
        await bus.Publish(Start("bad") with { MinEnergyKwh = -1 }, Cancel);

        PowerKwPeriod[] cheapHour =
        [
            new()
            {
                Start = Now.AddHours(2),
                End = Now.AddHours(3),
                PowerKw = 10,
            },
        ];
        await Wait.UntilAsync(() =>
            received.OfType<SetpointIssued>().MaxBy(setpoint => setpoint.Revision)?.Periods.SequenceEqual(cheapHour)
            == true
        );
        await Wait.UntilAsync(() =>
            received.OfType<MessageRejected>().Any(rejection => rejection.Errors is [{ Field: "minEnergyKwh" }])
        );
        await Wait.UntilAsync(() =>
            received.OfType<BidPublished>().Any(bid => bid.Zone == "default" && bid.BaselineKw.Sum() > 0)
        );

        // 14:00 in Berlin is an hour from now, too soon to wait for the cheap hour.
        await bus.Publish(Start("early") with { Departure = null, DriverId = "driver" }, Cancel);
        await bus.Publish(
            new PreferencesUpdated
            {
                OccurredAt = Now,
                DriverId = "driver",
                ReadyBy = WeeklyTimes.Daily(new(14, 0)),
            },
            Cancel
        );
        PowerKwPeriod[] firstHour =
        [
            new()
            {
                Start = Now,
                End = Now.AddHours(1),
                PowerKw = 10,
            },
        ];
        await Wait.UntilAsync(() =>
            received.OfType<SetpointIssued>().Any(setpoint => setpoint.Periods.SequenceEqual(firstHour))
        );
    }

    public sealed class Listener(ConcurrentQueue<object> received)
        : IConsumer<SetpointIssued>,
            IConsumer<BidPublished>,
            IConsumer<MessageRejected>
    {
        public Task Consume(ConsumeContext<SetpointIssued> context) => Keep(context.Message);

        public Task Consume(ConsumeContext<BidPublished> context) => Keep(context.Message);

        public Task Consume(ConsumeContext<MessageRejected> context) => Keep(context.Message);

        private Task Keep(object message)
        {
            received.Enqueue(message);
            return Task.CompletedTask;
        }
    }
}
