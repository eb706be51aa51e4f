using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch.Tests.Logic;

public sealed class SafetyRuleTests
{
    private readonly Street street = new();

    [Fact]
    public void A_raise_waits_for_the_confirmation_of_the_lowering_that_makes_its_room()
    {
        street.Charging("a", (0, 60, 11));
        street.PlugIn("b");
        street.Plan("a", (0, 60, 5));
        street.Plan("b", (0, 60, 6));
        Assert.Equal(["a#2 0-60:5", "b#1"], street.Sent());

        street.Answer("b", 1);
        Assert.Empty(street.Sent());

        street.Answer("a", 2);
        Assert.Equal(["b#2 0-60:6"], street.Sent());
    }

    [Fact]
    public void Cars_that_do_not_confirm_swap_hours_by_lowering_both_first()
    {
        street.PlugIn("a", confirms: false);
        street.PlugIn("b", confirms: false);
        street.Plan("a", (0, 60, 11));
        street.Plan("b", (60, 120, 11));
        street.Sent();

        street.Plan("a", (60, 120, 11));
        street.Plan("b", (0, 60, 11));

        Assert.Equal(["a#2", "b#2", "b#3 0-60:11", "a#3 60-120:11"], street.Sent());
    }

    [Fact]
    public void A_lowering_that_the_broker_has_not_taken_frees_no_room()
    {
        street.PlugIn("a", confirms: false);
        street.PlugIn("b", confirms: false);
        street.Plan("a", (0, 60, 11));
        street.Sent();
        street.IsBrokerUp = false;
        street.Plan("a");
        street.Plan("b", (0, 60, 11));

        street.Sent();
        Assert.Empty(street.Delivery("b").Latest.Periods);

        street.IsBrokerUp = true;
        Assert.Equal("b#2 0-60:11", street.Sent()[^1]);
    }

    [Fact]
    public void While_a_feeder_is_over_nothing_is_raised_even_to_a_power_still_booked()
    {
        street.Charging("a", (0, 60, 6));
        street.Charging("b", (0, 60, 5));
        street.Limit("root", 4);
        street.Plan("a", (0, 60, 2));
        street.Plan("b", (0, 60, 2));
        Assert.Equal(["a#2 0-60:2", "b#2 0-60:2"], street.Sent().Order());

        street.Plan("a", (0, 60, 4), (60, 90, 4));
        street.Plan("b");
        street.Answer("a", 2);
        Assert.Equal(["b#3", "a#3 0-60:2 60-90:4"], street.Sent());
    }

    [Fact]
    public void A_part_of_a_raise_is_never_below_the_minimum_power()
    {
        street.Charging("a", (0, 30, 9), (30, 60, 5));
        street.PlugIn("b", minPowerKw: 4.1);
        street.Plan("b", (0, 90, 11));

        Assert.Equal(["b#1 30-60:6 60-90:11"], street.Sent());
    }

    [Fact]
    public void The_soonest_lowering_goes_first_and_names_its_plan_and_limit()
    {
        street.Charging("late", (60, 120, 11));
        street.Charging("soon", (0, 60, 11));
        street.Limit("root", 3);
        street.Plan("late", (60, 120, 3));
        street.Plan("soon", (0, 60, 3));

        Assert.Equal(["soon#2 0-60:3", "late#2 60-120:3"], street.Sent());
        var setpoint = street.Store.Setpoints[^2];
        Assert.Equal((SetpointReason.Planned, street.Store.Plans["soon"].PlanId), (setpoint.Reason, setpoint.PlanId));
        Assert.Equal(
            ("root", "cut", Power.FromKilowatts(3)),
            (setpoint.LimitFeederId, setpoint.LimitId, setpoint.Headroom)
        );
    }

    [Fact]
    public void A_plan_that_differs_only_in_the_past_sends_nothing_nor_does_a_restart()
    {
        street.Charging("a", (0, 60, 11));
        street.SentAfter(600);
        street.Plan("a", (10, 60, 11));
        Assert.Empty(street.Sent());

        street.Restart();
        Assert.Empty(street.Sent());
    }

    [Fact]
    public void A_plan_that_has_run_out_before_any_dispatcher_saw_it_gets_one_revision_to_say_so()
    {
        street.Charging("a");
        street.Now = street.Now.AddMinutes(1);
        street.Plan("a", (1, 10, 11));

        Assert.Equal(["a#2"], street.SentAfter(seconds: 600));
        street.Answer("a", 2);
        street.Restart();
        Assert.Empty(street.SentAfter(seconds: 600));
    }

    [Fact]
    public void An_ended_session_frees_its_room_at_once_and_gets_a_last_empty_setpoint()
    {
        street.Charging("a", (0, 60, 11));
        street.PlugIn("b");
        street.Plan("b", (0, 60, 11));
        street.Tell(new SessionEnded { OccurredAt = street.Now, SessionId = "a" });

        Assert.Equal(["b#1 0-60:11", "a#2"], street.Sent());
        Assert.True(street.Delivery("a").IsClosed);
    }

    [Fact]
    public void A_fallback_is_kept_free_until_the_charger_has_accepted_a_setpoint()
    {
        street.Tell(
            new ChargerRegistered
            {
                OccurredAt = street.Now,
                ChargerId = "b",
                FeederId = "street",
                MaxPowerKw = 11,
                FallbackKw = 4,
            }
        );
        street.PlugIn("a", confirms: false);
        street.Plan("a", (0, 60, 11));
        Assert.Equal(["a#1 0-60:7"], street.Sent());

        street.PlugIn("b");
        street.Plan("b");
        Assert.Equal(["b#1"], street.Sent());

        street.Answer("b", 1);
        Assert.Equal(["a#2 0-60:11"], street.Sent());
    }

    [Fact]
    public void A_session_dated_ahead_leaves_the_fallback_booked_until_it_begins()
    {
        street.Tell(
            new ChargerRegistered
            {
                OccurredAt = street.Now,
                ChargerId = "b",
                FeederId = "street",
                MaxPowerKw = 11,
                FallbackKw = 4,
            }
        );
        SessionStarted ahead = new()
        {
            OccurredAt = street.Now.AddMinutes(30),
            SessionId = "b",
            ChargerId = "b",
            FeederId = "street",
            MaxPowerKw = 11,
        };
        Assert.Empty(street.Store.Ingest(ahead, street.Now));
        street.PlugIn("a", confirms: false);
        street.Plan("b");
        Assert.Equal(["b#1"], street.Sent());

        street.Plan("a", (0, 60, 11));

        Assert.Equal(["a#1 0-60:7"], street.Sent());
        Assert.Equal(["a#2 30-60:11"], street.SentAfter(30 * 60));
    }

    [Fact]
    public void A_car_whose_feeder_loses_its_root_is_stopped_without_a_new_plan()
    {
        street.Charging("a", (0, 60, 11));
        street.Tell(
            new FeederRegistered
            {
                OccurredAt = street.Now,
                FeederId = "street",
                ParentId = "unknown",
            }
        );

        Assert.Equal(["a#2"], street.Sent());
    }
}
