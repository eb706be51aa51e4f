using Aggregator.Aggregation.Plans;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Studies.Simulation;

namespace Aggregator.Dispatch.Tests.Logic;

/// <summary>The dispatcher alone, on an 11 kW street, with plans written by the test. Times are in minutes after noon.</summary>
internal sealed class Street
{
    public static readonly DateTimeOffset Noon = new(2026, 1, 15, 12, 0, 0, TimeSpan.Zero);

    private readonly List<SetpointIssued> sent = [];
    private readonly SimulatedDispatch dispatch;
    private int messages;
    private int failedPublishes;

    public Street()
    {
        dispatch = new(Store, new(), setpoint =>
        {
            sent.AddRange(IsBrokerUp ? [setpoint] : []);
            failedPublishes += IsBrokerUp ? 0 : 1;
            return IsBrokerUp;
        });
        Tell(
            new FeederRegistered
            {
                OccurredAt = Noon,
                FeederId = "root",
                MaxKw = 100,
            }
        );
        Tell(
            new FeederRegistered
            {
                OccurredAt = Noon,
                FeederId = "street",
                ParentId = "root",
                MaxKw = 11,
            }
        );
    }

    public MemoryStore Store { get; } = new([]);

    public DateTimeOffset Now { get; set; } = Noon;

    public bool IsBrokerUp { get; set; } = true;

    public void Tell(InboundMessage message)
    {
        Assert.Empty(Store.Ingest(message with { OccurredAt = Now.AddMilliseconds(messages++) }, Now));
        Store.CommitInput(Now);
    }

    public void PlugIn(string id, bool confirms = true, double? minPowerKw = null, string feederId = "street") =>
        Tell(
            new SessionStarted
            {
                OccurredAt = Now,
                SessionId = id,
                ChargerId = id,
                FeederId = feederId,
                MaxPowerKw = 11,
                MinPowerKw = minPowerKw,
                ConfirmsSetpoints = confirms,
            }
        );

    /// <summary>A confirming car that has accepted its plan as revision 1.</summary>
    public void Charging(string id, params (int From, int To, double Kw)[] periods)
    {
        PlugIn(id);
        Plan(id, periods);
        Sent();
        Answer(id, 1);
    }

    public void Answer(string id, long revision, bool accepted = true) =>
        Tell(
            new SetpointConfirmed
            {
                OccurredAt = Now,
                SessionId = id,
                Revision = revision,
                Accepted = accepted,
            }
        );

    public void Limit(string feederId, double kw) =>
        Tell(
            new FeederLimitUpdated
            {
                OccurredAt = Now,
                FeederId = feederId,
                LimitId = "cut",
                Periods = [new() { Start = Noon, MaxKw = kw }],
            }
        );

    public void Plan(string id, params (int From, int To, double Kw)[] periods)
    {
        var schedule = Schedule.Of([
            .. periods.Select(p => new PowerPeriod(
                Noon.AddMinutes(p.From),
                Noon.AddMinutes(p.To),
                Power.FromKilowatts(p.Kw)
            )),
        ]);
        Store.Commit(
            new PlanBatch(new PlanRow("root", Now, 0, 1, 1, TimeSpan.Zero), [new(id, "root", schedule, Now)], [])
        );
    }

    public void Restart() => dispatch.Crash();

    /// <summary>Runs the dispatcher, and returns what it published, such as <c>a#2 0-60:5.5</c>.</summary>
    public string[] Sent()
    {
        sent.Clear();
        failedPublishes = 0;

        // While the broker is down the dispatcher rightly tries for ever, so ten tries stand for all.
        for (var steps = 0; failedPublishes < 10 && dispatch.Step(Now); steps++)
        {
            Assert.True(steps < 1000, "The dispatcher does not come to rest.");
        }

        return
        [
            .. sent.Select(setpoint =>
                string.Join(' ', [$"{setpoint.SessionId}#{setpoint.Revision}", .. setpoint.Periods.Select(Text)])
            ),
        ];
    }

    public string[] SentAfter(int seconds)
    {
        Now = Now.AddSeconds(seconds);
        return Sent();
    }

    public DeliveryRow Delivery(string id) => Store.ReadAfter(default).Deliveries.Last(row => row.SessionId == id);

    private static string Text(PowerKwPeriod period) =>
        FormattableString.Invariant(
            $"{(int)(period.Start - Noon).TotalMinutes}-{(int)(period.End - Noon).TotalMinutes}:{period.PowerKw}"
        );
}
