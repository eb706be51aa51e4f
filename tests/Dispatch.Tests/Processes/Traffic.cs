using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Ingest;
using Aggregator.TestSupport;
using RabbitMQ.Client.Exceptions;

namespace Aggregator.Dispatch.Tests.Processes;

/// <summary>
/// 20,000 events of 5,000 sessions on four trees. Each event sets a field that no other sets, so none can be lost unnoticed.
/// An event is sent again only until the broker has confirmed it or HTTP has answered 202.
/// </summary>
internal sealed class Traffic(string broker, Func<HttpClient> api) : IAsyncDisposable
{
    public const int Sessions = 5_000;
    public const int SessionsPerWave = 50;
    public const int Trees = 4;

    private readonly DateTimeOffset start = Samples.Now.Floor(Times.Second);
    private BareAmqp? bus;

    public static string RootOf(int session) => $"root-{session % Trees}";

    public static bool Stays(int session) => session % 25 == 0;

    /// <summary>A wave starts its own sessions and finishes those of the wave before. Every fourth wave goes over HTTP.</summary>
    public async Task SendWaveAsync(int wave)
    {
        InboundMessage[] events = [.. Of(wave).SelectMany(Opening), .. Of(wave - 1).SelectMany(Closing)];
        foreach (var kind in events.GroupBy(MessageKind.Of))
        {
            await Wait.UntilAsync(() => TrySendAsync(kind.Key.Name, [.. kind], overHttp: wave % 4 == 0));
        }
    }

    public bool IsWhole(SessionRecord stored, int session) =>
        stored.FeederId == RootOf(session)
        && stored.Departure == Departure(session)
        && stored.MaxEnergy == Energy.FromKilowattHours(MaxKwh(session))
        && (
            Stays(session)
                ? stored.MinPower == Power.Zero && stored.MinEnergy == Energy.FromKilowattHours(9)
                : stored.EndedAt == start.AddMilliseconds(3)
        );

    public ValueTask DisposeAsync() => bus?.DisposeAsync() ?? ValueTask.CompletedTask;

    private static IEnumerable<int> Of(int wave) =>
        Enumerable.Range(wave * SessionsPerWave, SessionsPerWave).Where(session => session is >= 0 and < Sessions);

    private static double MaxKwh(int session) => 20 + (session % 7);

    private DateTimeOffset Departure(int session) => start.Ceiling(Times.QuarterHour).AddHours(4 + (session % 5));

    private InboundMessage[] Opening(int session) =>
        [
            new SessionStarted
            {
                OccurredAt = start,
                SessionId = $"{session}",
                ChargerId = $"charger-{session}",
                FeederId = RootOf(session),
                MaxPowerKw = 11,
                MinPowerKw = 0,
                MinEnergyKwh = 8,
            },
            new SessionUpdated
            {
                OccurredAt = start.AddMilliseconds(1),
                SessionId = $"{session}",
                Departure = Departure(session),
            },
        ];

    private InboundMessage[] Closing(int session) =>
        [
            new SessionUpdated
            {
                OccurredAt = start.AddMilliseconds(2),
                SessionId = $"{session}",
                MaxEnergyKwh = MaxKwh(session),
            },
            Stays(session)
                ? new SessionUpdated
                {
                    OccurredAt = start.AddMilliseconds(3),
                    SessionId = $"{session}",
                    MinEnergyKwh = 9,
                }
                : new SessionEnded { OccurredAt = start.AddMilliseconds(3), SessionId = $"{session}" },
        ];

    private async Task<bool> TrySendAsync(string name, InboundMessage[] events, bool overHttp)
    {
        try
        {
            await (
                overHttp
                    ? api().SendAsync(events)
                    : (bus ??= await BareAmqp.ConnectAsync(broker))
                        .PublishAsync(name, events)
                        .WaitAsync(TimeSpan.FromSeconds(20))
            );
            return true;
        }
        catch (Exception failure)
            when (failure
                    is HttpRequestException
                        or RabbitMQClientException
                        or IOException
                        or OperationCanceledException
                        or TimeoutException
                        or ObjectDisposedException
            )
        {
            if (!overHttp)
            {
                await DisposeAsync();
                bus = null;
            }

            return false;
        }
    }
}
