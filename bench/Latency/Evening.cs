using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Replay;

namespace Aggregator.Bench;

/// <summary>
/// A generated day under one root, moved so that it is seven in the evening now, with every car plugged in.
/// </summary>
internal sealed class Evening
{
    private readonly PlanInput _day;

    public Evening(int sessions, DateTimeOffset now)
    {
        DayOptions options = new() { Sessions = sessions, Start = now.Floor(Times.QuarterHour).AddHours(-7) };
        _day = GeneratedDay.Create(options);
        Latecomers =
        [
            .. GeneratedDay
                .Create(options with { Seed = 2 })
                .Sessions.Select(car => car with { Id = $"late-{car.Id}" }),
        ];
    }

    public IReadOnlyList<Feeder> Feeders => _day.Feeders;

    public IReadOnlyList<Session> Cars => _day.Sessions;

    /// <summary>As many cars again, on the same streets.</summary>
    public IReadOnlyList<Session> Latecomers { get; }

    public IEnumerable<InboundMessage> Grid => ScenarioMessages.Grid(_day).Select(about => about.Message);

    /// <summary>A car that would have left within two hours keeps the length of its stay instead.</summary>
    public static SessionStarted PlugIn(Session car, DateTimeOffset now, bool confirms) =>
        new()
        {
            OccurredAt = now,
            SessionId = car.Id,
            ChargerId = car.Id,
            FeederId = car.FeederId,
            Departure =
                car.Departure > now.AddHours(2)
                    ? car.Departure
                    : (now + (car.Departure - car.Arrival)).Ceiling(Times.QuarterHour),
            MaxPowerKw = car.MaxPower.Kilowatts,
            MinEnergyKwh = car.MinEnergy.KilowattHours,
            MaxEnergyKwh = car.MaxEnergy.KilowattHours,
            ConfirmsSetpoints = confirms,
        };
}
