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
    private readonly Lock _gate = new();
    private readonly Dictionary<string, (long Revision, Schedule Schedule)> _latest = [];
    private readonly Dictionary<(string SessionId, long Revision), DateTimeOffset> _arrivals = [];
    private readonly Channel<SetpointConfirmed> _answers = Channel.CreateUnbounded<SetpointConfirmed>();
    private readonly List<Cut> _cuts = [];
    private DateTimeOffset _lastHeard = TimeProvider.System.GetUtcNow();

    public int Sessions => Locked(() => _latest.Count);

    public int Setpoints => Locked(() => _arrivals.Count);

    public TimeSpan QuietFor => Locked(() => TimeProvider.System.GetUtcNow() - _lastHeard);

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
        while (await _answers.Reader.WaitToReadAsync(cancellation))
        {
            List<object> ready = [];
            while (_answers.Reader.TryRead(out var answer))
            {
                ready.Add(answer);
            }

            await bus.PublishAsync("setpoint-confirmed", ready);
        }
    }

    public DateTimeOffset? ArrivalOf(string sessionId, long revision) =>
        Locked(() => _arrivals.TryGetValue((sessionId, revision), out var at) ? at : (DateTimeOffset?)null);

    /// <summary>Makes a cut that fits the cars' present schedules, and watches it from now on.</summary>
    public Cut Watch(Feeder feeder, HashSet<string> cars) =>
        Locked(() =>
        {
            var schedules = cars.Where(_latest.ContainsKey).Select(id => _latest[id].Schedule);
            var cut = new Cut(feeder, cars, schedules, TimeProvider.System.GetUtcNow());
            _cuts.Add(cut);
            cut.SentAt = TimeProvider.System.GetUtcNow();
            return cut;
        });

    private void Receive(SetpointIssued setpoint, DateTimeOffset now, bool confirms)
    {
        lock (_gate)
        {
            _lastHeard = now;
            _arrivals.TryAdd((setpoint.SessionId, setpoint.Revision), now);
            var (revision, before) = _latest.GetValueOrDefault(setpoint.SessionId, (0, Schedule.Empty));
            if (setpoint.Revision > revision)
            {
                var after = SimulatedCharger.ScheduleOf(setpoint);
                _latest[setpoint.SessionId] = (setpoint.Revision, after);
                _cuts.ForEach(cut => cut.Observe(setpoint.SessionId, before, after, now));
                _cuts.RemoveAll(cut => cut.Fits is not null);
            }
        }

        if (confirms)
        {
            _answers.Writer.TryWrite(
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
        lock (_gate)
        {
            return read();
        }
    }
}
