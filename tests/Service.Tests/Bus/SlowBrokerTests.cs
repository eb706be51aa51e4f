using System.Threading.Channels;
using Aggregator.Domain;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Service.Tests;

public sealed class SlowBrokerTests
{
    [Fact]
    public async Task Setpoints_are_stored_while_the_broker_hangs_and_its_late_answer_confirms_no_newer_one()
    {
        var broker = new HeldBroker();
        await using var service = await TestService.LaunchAsync(services => services.AddSingleton<IPublisher>(broker));
        await service.PostAsync(Feeder());
        await service.PostAsync(Start() with { MinEnergyKwh = 50 });
        var first = await broker.NextAsync();

        // An OCPP charger gets its setpoint from this row.
        await service.PostAsync(Limit(5));
        await Wait.UntilAsync(async () => (await DeliveryAsync()).Latest.At(Now).Kilowatts == 5);

        first.Answer.SetResult();
        var second = await broker.NextAsync();
        Assert.Equal(5, second.Setpoint.Periods[0].PowerKw);
        Assert.False((await DeliveryAsync()).IsPublished);

        second.Answer.SetException(new IOException("The broker is away."));
        var third = await broker.NextAsync();
        Assert.Equal(second.Setpoint.Revision, third.Setpoint.Revision);

        third.Answer.SetResult();
        await Wait.UntilAsync(async () => (await DeliveryAsync()).IsPublished);

        async Task<DeliveryRow> DeliveryAsync() => Assert.Single(await service.RowsAsync<DeliveryRow>());
    }

    private sealed record Offer(SetpointIssued Setpoint, TaskCompletionSource Answer);

    /// <summary>Answers for a setpoint only when the test says so.</summary>
    private sealed class HeldBroker : IPublisher
    {
        private readonly Channel<Offer> _offers = Channel.CreateUnbounded<Offer>();

        public Task<Offer> NextAsync() => _offers.Reader.ReadAsync(Cancel).AsTask().WaitAsync(Wait.Patience, Cancel);

        public async Task<List<TMessage>> OfferAsync<TMessage>(
            IReadOnlyCollection<TMessage> messages,
            Func<TMessage, string> routingKey,
            CancellationToken cancellation
        )
            where TMessage : class
        {
            foreach (var setpoint in messages.OfType<SetpointIssued>())
            {
                Offer offer = new(setpoint, new(TaskCreationOptions.RunContinuationsAsynchronously));
                _offers.Writer.TryWrite(offer);
                await offer.Answer.Task;
            }

            return [];
        }
    }
}
