using Aggregator.Flexibility;
using static Aggregator.Ingest.Tests.StateText;

namespace Aggregator.Ingest.Tests;

public sealed class MergingTests
{
    [Fact]
    public void Order_and_repetition_do_not_change_the_state()
    {
        for (var seed = 0; seed < 1_000; seed++)
        {
            var random = new RandomMessages(new(seed));
            var messages = random.Take(10 + (seed % 60));

            Assert.Equal(
                [$"seed {seed}", .. Of(Merged(messages))],
                (string[])[$"seed {seed}", .. Of(Merged(random.Disorder(messages)))]
            );
        }
    }

    [Fact]
    public void A_repeat_wakes_no_planner()
    {
        var messages = new RandomMessages(new(1)).Take(500);
        var state = Merged(messages);
        var revision = state.TakeChanges(Now).Revision;

        Array.ForEach(messages, message => state.Apply(message));

        Assert.Equal(revision, state.TakeChanges(Now).Revision);
    }

    [Fact]
    public void The_newest_wins_for_each_field_of_a_session_and_the_end_is_final()
    {
        var session = Merged(
            End(),
            Update(minute: 9) with
            {
                DeliveredKwh = 3,
            },
            Update(minute: 2) with
            {
                DeliveredKwh = 1,
                MinEnergyKwh = 20,
            },
            Start()
        ).Sessions["car"];

        Assert.Equal(
            (3, 20, 11),
            (
                session.Delivered.Value.KilowattHours,
                session.MinEnergy.Value.KilowattHours,
                session.MaxPower.Value.Kilowatts
            )
        );
        Assert.Equal((Now, Now.AddMinutes(5)), (session.Arrival, session.EndedAt));
    }

    [Fact]
    public void A_refusal_leaves_the_last_accepted_revision_in_force()
    {
        SetpointConfirmed Answer(long revision, bool accepted, int minute) =>
            new()
            {
                OccurredAt = Now.AddMinutes(minute),
                SessionId = "car",
                Revision = revision,
                Accepted = accepted,
            };

        var session = Merged(Answer(2, true, 0), Answer(3, false, 1), Answer(1, true, 2)).Sessions["car"];

        Assert.Equal((2, 3), (session.AcceptedRevision, session.RefusedRevision));
    }

    [Fact]
    public void A_registration_is_whole_and_a_withdrawn_limit_stays_withdrawn()
    {
        var later = Now.AddSeconds(1);

        var state = Merged(
            Feeder(maxKw: null) with
            {
                OccurredAt = later,
            },
            Feeder(),
            Limit(5) with
            {
                OccurredAt = later,
                Periods = [],
            },
            Limit(5)
        );

        Assert.Null(state.Feeders["street"].MaxRating);
        Assert.Empty(state.Limits[("street", "default")].Periods);
    }

    [Fact]
    public void On_equal_times_the_safer_value_wins()
    {
        var briefly = Limit(5) with
        {
            Periods =
            [
                new()
                {
                    Start = Now,
                    End = Now.AddHours(1),
                    MaxKw = 5,
                },
            ],
        };

        var state = Merged(
            Feeder(maxKw: null),
            Feeder(maxKw: 0),
            Feeder(maxKw: 9),
            Limit(9),
            Limit(5),
            briefly,
            Limit(0) with
            {
                Periods = [],
            },
            Start(),
            Start() with
            {
                MaxPowerKw = 7,
            }
        );

        Assert.Equal(Power.Zero, state.Feeders["street"].MaxRating);
        Assert.Equal(Limit(5).Periods, state.Limits[("street", "default")].Periods);
        Assert.Equal(7, state.Sessions["car"].MaxPower.Value.Kilowatts);
    }

    [Fact]
    public void A_series_holds_the_newest_value_at_each_instant()
    {
        var state = Merged(
            Prices((1, 2, -5), (5, 7, 0)) with
            {
                OccurredAt = Now.AddSeconds(1),
            },
            Prices((0, 3, 10), (3, 6, 20))
        );

        Assert.Equal(
            [(0, 1, 10), (1, 2, -5), (2, 3, 10), (3, 5, 20), (5, 7, 0)],
            state
                .Series.Values.Single()
                .Select(period => ((period.Start - Now).Hours, (period.End - Now).Hours, (int)period.Value))
        );
    }

    [Fact]
    public void A_series_sent_one_period_at_a_time_is_the_same_and_leaves_taken_changes_alone()
    {
        (int, int, double)[] periods =
        [
            .. Enumerable.Range(0, 20_000).Select(hour => (hour, hour + 1, (double)(hour / 2))),
        ];
        var state = Merged(Prices(periods[0]));
        var taken = state.TakeChanges(Now).Series.Values.Single();

        foreach (var period in periods.OrderBy(period => period.Item1 * 7_919 % periods.Length))
        {
            state.Apply(Prices(period));
        }

        Assert.Equal(Now.AddHours(1), Assert.Single(taken).End);
        Assert.Equal(
            Enumerable
                .Range(0, 10_000)
                .Select(pair => (Now.AddHours(2 * pair), Now.AddHours((2 * pair) + 2), (double)pair)),
            state.Series.Values.Single().Select(period => (period.Start, period.End, period.Value))
        );
    }

    [Fact]
    public void A_trusted_end_outlasts_a_false_claim_to_the_session()
    {
        var state = new InputState();
        state.Apply(Update() with { MaxPowerKw = 0 }, chargerId: "another");

        state.Apply(End());
        state.Apply(Start());

        Assert.Equal(Of(Merged(Start(), End())), Of(state));
    }

    [Fact]
    public void What_one_charger_said_of_a_session_is_dropped_when_it_starts_on_another()
    {
        var state = new InputState();
        state.Apply(End(), chargerId: "another");

        state.Apply(Start());

        Assert.Equal(Of(Merged(Start())), Of(state));
    }
}
