using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Replay;

namespace Aggregator.Studies.Demo;

/// <summary>One day of the demo, from noon to noon, and the messages that tell the service of it.</summary>
public sealed class DemoDay
{
    private const int Cars = 400;
    private const int PastDays = 7;

    /// <summary>It is known from the start, and leaves one street too little for its cars.</summary>
    private static readonly DemoLimit Repair = new("street-1-3", "cable-repair", MaxKw: 27, AfterHours: 0, Hours: null);

    /// <summary>It comes as a surprise, and takes away part of the cheapest hours.</summary>
    private static readonly DemoLimit Congestion = new(
        GeneratedDay.RootId,
        "congestion",
        MaxKw: 750,
        AfterHours: 8,
        Hours: 7
    );

    private readonly int _number;

    /// <param name="number">
    /// Counts from 0. It seeds the day, and keeps its session ids apart from those of other days.
    /// </param>
    private DemoDay(DateTimeOffset noon, int number)
    {
        var day = GeneratedDay.Create(
            new()
            {
                Sessions = Cars,
                Start = noon,
                Seed = number,
            }
        );
        _number = number;
        CutAt = noon.AddHours(Congestion.AfterHours);
        Input = day with
        {
            Feeders = [.. day.Feeders.Select(feeder => feeder with { Limits = [.. LimitsOf(feeder, noon)] })],
            Sessions =
            [
                .. day.Sessions.Select((session, index) => session with { Id = $"car-{(number * Cars) + index + 1}" }),
            ],
        };
    }

    /// <summary>The day as it turns out, the cut included.</summary>
    public PlanInput Input { get; }

    public DateTimeOffset CutAt { get; }

    public DateTimeOffset FaultAt => CutAt.AddMinutes(-90);

    /// <summary>
    /// Starts at noon on the viewer's own clock, so that the console shows the evening in the evening.
    /// </summary>
    public static DemoDay First(TimeProvider time)
    {
        var noon = time.GetLocalNow().Date.AddHours(12);
        return new(new DateTimeOffset(noon, time.LocalTimeZone.GetUtcOffset(noon)).ToUniversalTime(), PastDays);
    }

    public DemoDay Next() => new(Input.End, _number + 1);

    /// <summary>All that is known ahead: the feeders, base load, prices and the repair.</summary>
    public IEnumerable<InboundMessage> Forecasts(DateTimeOffset now) =>
        ScenarioMessages
            .Grid(Input)
            .Select(told => told.Message with { OccurredAt = now })
            .Where(message => message is not FeederLimitUpdated)
            .Append(Repair.Message(now, now));

    public FeederLimitUpdated LimitCut() => Congestion.Message(CutAt, Input.Start);

    /// <summary>Past sessions, from which the service learns what cars to expect.</summary>
    public IEnumerable<InboundMessage> WeekBefore()
    {
        for (var ago = 1; ago <= PastDays; ago++)
        {
            var day = new DemoDay(Input.Start.AddDays(-ago), _number - ago);
            foreach (var (index, session) in day.Input.Sessions.Index())
            {
                yield return day.Started(index);
                yield return new SessionEnded
                {
                    OccurredAt = session.Departure,
                    SessionId = session.Id,
                    DeliveredKwh = session.MinEnergy.KilowattHours,
                };
            }
        }
    }

    public SessionStarted FaultyMessage() =>
        Started(0) with
        {
            OccurredAt = FaultAt,
            Departure = null,
            SessionId = "car-0",
            MaxPowerKw = -11,
        };

    /// <summary>What to tell someone who follows the day in a terminal, if anything.</summary>
    public string? Remark(DateTimeOffset now)
    {
        var news = NewsAt(now);
        return news is null ? null : FormattableString.Invariant($"  {now.ToLocalTime():HH:mm}  {news}");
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

    private string? NewsAt(DateTimeOffset now)
    {
        if (now == CutAt)
        {
            return $"the grid operator cuts the whole grid to {Congestion.MaxKw} kW for {Congestion.Hours} hours";
        }

        if (now == FaultAt)
        {
            return "a charger reports a negative power, and the message is rejected";
        }

        if (now == Input.Start)
        {
            return $"a cable repair holds {Repair.FeederId} to {Repair.MaxKw} kW";
        }

        if ((now - Input.Start).TotalHours % 3 == 0)
        {
            return $"{Input.Sessions.Count(car => car.Arrival <= now && now < car.Departure)} cars are plugged in";
        }

        return null;
    }

    private static IEnumerable<LimitPeriod> LimitsOf(Feeder feeder, DateTimeOffset noon) =>
        new[] { Repair, Congestion }.Where(limit => limit.FeederId == feeder.Id).Select(limit => limit.Period(noon));
}
