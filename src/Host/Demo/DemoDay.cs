using Aggregator.Contracts;
using Aggregator.Flexibility;
using Aggregator.Planning;
using Aggregator.Scenarios.Generation;
using Aggregator.Scenarios.Replay;

namespace Aggregator.Host.Demo;

/// <summary>One day of the demo, from noon to noon, and the messages that tell the service of it.</summary>
internal sealed class DemoDay
{
    private const int Cars = 400;
    private const int PastDays = 7;

    /// <summary>The shares of their ratings that the grid operator leaves two feeders, and for how many hours.</summary>
    private static readonly (string FeederId, string LimitId, double Share, int Hours)[] Cuts =
        [(GeneratedDay.RootId, "congestion", 0.75, 7), ("street-1-3", "cable-repair", 0.32, 12)];

    private readonly int number;

    /// <param name="number">Counts from 0. It seeds the day, and keeps its session ids apart from those of other days.</param>
    private DemoDay(DateTimeOffset noon, int number)
    {
        var day = GeneratedDay.Create(new() { Sessions = Cars, Start = noon, Seed = number });
        (this.number, CutAt) = (number, noon.AddHours(8));
        Input = day with
        {
            Feeders = [.. day.Feeders.Select(feeder => feeder with { Limits = [.. CutsOf(feeder).Select(cut => cut.Period)] })],
            Sessions = [.. day.Sessions.Select((session, index) => session with { Id = $"car-{(number * Cars) + index + 1}" })],
        };
    }

    /// <summary>The day as it turns out, the cuts included.</summary>
    public PlanInput Input { get; }

    public DateTimeOffset CutAt { get; }

    public DateTimeOffset FaultAt => CutAt.AddMinutes(-90);

    /// <summary>Starts at noon on the viewer's own clock, so that the console shows the evening in the evening.</summary>
    public static DemoDay First(DateTimeOffset localNow) =>
        new(new DateTimeOffset(localNow.Date.AddHours(12), localNow.Offset).ToUniversalTime(), PastDays);

    public DemoDay Next() => new(Input.End, number + 1);

    /// <summary>The feeders, base load and prices. The cuts come as a surprise.</summary>
    public IEnumerable<InboundMessage> Forecasts(DateTimeOffset now) =>
        ScenarioMessages.Grid(Input).Select(told => told.Message with { OccurredAt = now }).Where(message => message is not FeederLimitUpdated);

    public IEnumerable<FeederLimitUpdated> LimitCuts() =>
        from feeder in Input.Feeders
        from cut in CutsOf(feeder)
        select new FeederLimitUpdated
        {
            OccurredAt = CutAt,
            FeederId = feeder.Id,
            LimitId = cut.LimitId,
            Periods = [new() { Start = cut.Period.Start, End = cut.Period.End, MaxKw = cut.Period.Max?.Kilowatts }],
        };

    /// <summary>Past sessions, from which the service learns what cars to expect.</summary>
    public IEnumerable<InboundMessage> WeekBefore()
    {
        foreach (var day in Enumerable.Range(1, PastDays).Select(ago => new DemoDay(Input.Start.AddDays(-ago), number - ago)))
        {
            foreach (var (index, session) in day.Input.Sessions.Index())
            {
                yield return day.Started(index);
                yield return new SessionEnded { OccurredAt = session.Departure, SessionId = session.Id, DeliveredKwh = session.MinEnergy.KilowattHours };
            }
        }
    }

    public SessionStarted FaultyMessage() => Started(0) with { OccurredAt = FaultAt, Departure = null, SessionId = "car-0", MaxPowerKw = -11 };

    /// <summary>What to tell someone who follows the day in a terminal, if anything.</summary>
    public string? Remark(DateTimeOffset now)
    {
        var remark = now == CutAt ? $"the grid operator cuts {string.Join(" and ", LimitCuts().Select(Describe))}"
            : now == FaultAt ? "a charger reports a negative power, and the message is rejected"
            : (now - Input.Start).TotalHours % 3 == 0 ? $"{Input.Sessions.Count(car => car.Arrival <= now && now < car.Departure)} cars are plugged in"
            : null;
        return remark is null ? null : FormattableString.Invariant($"  {now.ToLocalTime():HH:mm}  {remark}");

        static string Describe(FeederLimitUpdated cut) => FormattableString.Invariant($"{cut.FeederId} to {cut.Periods[0].MaxKw} kW");
    }

    public SessionStarted Started(int index)
    {
        var session = Input.Sessions[index];
        return new()
        {
            OccurredAt = session.Arrival,
            SessionId = session.Id,
            ChargerId = $"charger-{index + 1}",
            FeederId = session.FeederId,
            MaxPowerKw = session.MaxPower.Kilowatts,
            Departure = session.Departure,
            MinEnergyKwh = session.MinEnergy.KilowattHours,
            MaxEnergyKwh = session.MaxEnergy.KilowattHours,
            ConfirmsSetpoints = true,
        };
    }

    private IEnumerable<(string LimitId, LimitPeriod Period)> CutsOf(Feeder feeder) =>
        from cut in Cuts
        where cut.FeederId == feeder.Id
        let max = Power.FromKilowatts(Math.Round(cut.Share * feeder.MaxRating.GetValueOrDefault().Kilowatts))
        select (cut.LimitId, new LimitPeriod(CutAt, CutAt.AddHours(cut.Hours), max, null));
}
