using System.Text.Json;
using System.Threading.Channels;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Studies.Simulation;
using Aggregator.TestSupport;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Aggregator.Bench;

/// <summary>The far end of the bus. It notes when each setpoint arrives, and confirms it if asked to.</summary>
internal sealed class Chargers
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, (long Revision, Schedule Schedule)> latest = [];
    private readonly Dictionary<(string SessionId, long Revision), DateTimeOffset> arrivals = [];
    private readonly Channel<SetpointConfirmed> answers = Channel.CreateUnbounded<SetpointConfirmed>();
    private readonly List<Cut> cuts = [];
    private DateTimeOffset lastHeard = TimeProvider.System.GetUtcNow();

    public int Sessions => Locked(() => latest.Count);

    public int Setpoints => Locked(() => arrivals.Count);

    public TimeSpan QuietFor => Locked(() => TimeProvider.System.GetUtcNow() - lastHeard);

    public async Task ListenAsync(BareAmqp bus, bool confirms)
    {
        var queue = await bus.Channel.QueueDeclareAsync();
        await bus.Channel.QueueBindAsync(queue.QueueName, "aggregator.setpoint-issued", "#");
        var consumer = new AsyncEventingBasicConsumer(bus.Channel);
        consumer.ReceivedAsync += (_, delivery) =>
        {
            var setpoint = JsonSerializer.Deserialize<SetpointIssued>(delivery.Body.Span, WireJson.Options)
                ?? throw new JsonException();
            Receive(setpoint, TimeProvider.System.GetUtcNow(), confirms);
            return Task.CompletedTask;
        };
        await bus.Channel.BasicConsumeAsync(queue.QueueName, autoAck: true, consumer);
    }

    public async Task ConfirmAsync(BareAmqp bus, CancellationToken cancellation)
    {
        while (await answers.Reader.WaitToReadAsync(cancellation))
        {
            List<object> ready = [];
            while (answers.Reader.TryRead(out var answer))
            {
                ready.Add(answer);
            }

            await bus.PublishAsync("setpoint-confirmed", ready);
        }
    }

    public DateTimeOffset? ArrivalOf(string sessionId, long revision) =>
        Locked(() => arrivals.TryGetValue((sessionId, revision), out var at) ? at : (DateTimeOffset?)null);

    /// <summary>Makes a cut that fits the cars' present schedules, and watches it from now on.</summary>
    public Cut Watch(Feeder feeder, HashSet<string> cars) =>
        Locked(() =>
        {
            cuts.Add(
                new(
                    feeder,
                    cars,
                    cars.Where(latest.ContainsKey).Select(id => latest[id].Schedule),
                    TimeProvider.System.GetUtcNow()
                )
            );
            cuts[^1].SentAt = TimeProvider.System.GetUtcNow();
            return cuts[^1];
        });

    private void Receive(SetpointIssued setpoint, DateTimeOffset now, bool confirms)
    {
        lock (gate)
        {
            lastHeard = now;
            arrivals.TryAdd((setpoint.SessionId, setpoint.Revision), now);
            var (revision, before) = latest.GetValueOrDefault(setpoint.SessionId, (0, Schedule.Empty));
            if (setpoint.Revision > revision)
            {
                var after = SimulatedCharger.ScheduleOf(setpoint);
                latest[setpoint.SessionId] = (setpoint.Revision, after);
                cuts.ForEach(cut => cut.Observe(setpoint.SessionId, before, after, now));
                cuts.RemoveAll(cut => cut.Fits is not null);
            }
        }

        if (confirms)
        {
            answers.Writer.TryWrite(
                new()
                {
                    OccurredAt = now,
                    SessionId = setpoint.SessionId,
                    Revision = setpoint.Revision,
                    Accepted = true,
                }
            );
        }
    }

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
        {
            return read();
        }
    }
}
