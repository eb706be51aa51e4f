using Aggregator.Domain;

namespace Aggregator.Dispatch.Tests.Logic;

public sealed class UnresponsiveChargerTests
{
    private readonly Street street = new();

    [Fact]
    public void Silence_is_met_with_the_same_revision_at_growing_intervals_and_one_alert()
    {
        street.PlugIn("a");
        street.Plan("a", (0, 60, 11));
        street.Sent();

        var resentAt = Enumerable.Range(1, 1000).Where(_ => street.SentAfter(1) is ["a#1 0-60:11"]).ToList();

        Assert.Equal([10, 30, 70, 150, 310, 610, 910], resentAt);
        Assert.Equal(
            [(DispatchAlerts.Silent, Street.Noon.AddSeconds(30))],
            street.Store.Alerts.Select(alert => (alert.Kind, alert.RaisedAt))
        );
    }

    [Fact]
    public void An_unconfirmed_raise_stays_booked_across_a_restart()
    {
        street.PlugIn("a");
        street.Plan("a", (0, 60, 8));
        street.Sent();
        street.Plan("a");
        street.Sent();

        street.Restart();
        street.PlugIn("b");
        street.Plan("b", (0, 60, 11));

        Assert.Equal(["b#1 0-60:3"], street.Sent());
    }

    [Fact]
    public void A_refused_lowering_leaves_the_old_schedule_booked_and_is_retried_under_a_new_revision()
    {
        street.Charging("a", (0, 60, 8));
        street.Plan("a", (0, 60, 2));
        street.Sent();
        street.Answer("a", 2, accepted: false);
        street.PlugIn("b", confirms: false);
        street.Plan("b", (0, 60, 9));

        Assert.Equal(["b#1 0-60:3"], street.Sent());
        Assert.Equal(DispatchAlerts.Refused, Assert.Single(street.Store.Alerts).Kind);
        Assert.Equal(8, street.Delivery("a").Followed.Energy.KilowattHours);
        Assert.Equal(["a#3 0-60:2"], street.SentAfter(10));

        street.Answer("a", 3);
        Assert.Equal(["b#2 0-60:9"], street.Sent());
        Assert.Equal(ChargerStatus.Following, street.Delivery("a").Status);
    }

    [Fact]
    public void A_refused_raise_frees_its_room_and_the_retry_takes_none_back()
    {
        street.PlugIn("a");
        street.Plan("a", (0, 60, 11));
        street.Sent();
        street.Answer("a", 1, accepted: false);
        street.PlugIn("b", confirms: false);
        street.Plan("b", (0, 60, 11));

        Assert.Equal(["b#1 0-60:11"], street.Sent());
        Assert.Equal(["a#2"], street.SentAfter(10));
    }

    [Fact]
    public void A_silent_charger_is_told_to_pause_when_a_cut_leaves_its_feeder_over()
    {
        street.PlugIn("a");
        street.Plan("a", (0, 60, 11), (60, 120, 3));
        street.Sent();
        street.SentAfter(10);
        street.SentAfter(20);

        street.Limit("street", 5);

        Assert.Equal(["a#2 60-120:3"], street.Sent());
    }

    [Fact]
    public void An_answer_to_a_revision_never_issued_confirms_nothing_and_is_overtaken()
    {
        street.Charging("a", (0, 60, 11));
        street.Plan("a");
        street.Sent();
        street.Answer("a", 40);
        street.PlugIn("b", confirms: false);
        street.Plan("b", (0, 60, 11));

        Assert.Equal(["b#1", "a#41"], street.Sent());

        street.Answer("a", 41);
        Assert.Equal(["b#2 0-60:11"], street.Sent());
    }
}
