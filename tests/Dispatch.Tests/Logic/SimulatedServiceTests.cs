using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Studies.Simulation;

namespace Aggregator.Dispatch.Tests.Logic;

/// <summary>Ingest, planning and dispatch together. Every car wants all that it can get for two hours, so its setpoint shows its room.</summary>
public sealed class SimulatedServiceTests
{
    private readonly Dictionary<string, SimulatedCharger> chargers = [];
    private readonly SimulatedService service;
    private int messages;

    public SimulatedServiceTests() =>
        service = new(Street.Noon, new() { Reserve = 0 }, setpoint =>
            chargers[setpoint.SessionId].Follow(setpoint, setpoint.IssuedAt)
        );

    [Theory]
    [InlineData(null)]
    [InlineData("unknown")]
    [InlineData("street")]
    public void A_car_on_an_unknown_orphaned_or_cyclic_feeder_waits_with_an_alert_until_it_has_a_root(string? parentId)
    {
        if (parentId is not null)
        {
            Feeder("street", parentId, 7);
        }

        PlugIn("a", "street");
        Assert.Equal((1, 0), (chargers["a"].Revision, Kw("a")));
        Assert.True(service.Store.Plans["a"].IsWaiting);
        Assert.Single(service.Store.Alerts, alert => alert is { Kind: PlanAlert.UnknownFeeder, SessionId: "a" });

        Feeder("street", null, 7);
        Assert.Equal(7, Kw("a"));
        Assert.False(service.Store.Plans["a"].IsWaiting);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 11)]
    public void Three_phase_speed_is_not_counted_on_before_the_car_has_charged(int phases, double kwNow)
    {
        var noon = Street.Noon;
        Feeder("street", null, 11);
        Tell(
            new ChargerRegistered
            {
                OccurredAt = default,
                ChargerId = "a",
                FeederId = "street",
                MaxPowerKw = 11,
                Phases = phases,
            }
        );
        Tell(
            new PricesPublished
            {
                OccurredAt = default,
                Periods =
                [
                    new()
                    {
                        Start = noon,
                        End = noon.AddHours(1),
                        PricePerMwh = 90,
                    },
                    new()
                    {
                        Start = noon.AddHours(1),
                        End = noon.AddHours(2),
                        PricePerMwh = 10,
                    },
                ],
            }
        );

        PlugIn("a", "street", confirms: true, kwh: 11);

        Assert.Equal(kwNow, Kw("a"));
    }

    [Fact]
    public void A_preferred_priority_reaches_cars_that_are_plugged_in_and_can_be_withdrawn()
    {
        Feeder("street", null, 8);
        PlugIn("a", "street");
        PlugIn("b", "street");

        Tell(
            new PreferencesUpdated
            {
                OccurredAt = default,
                ChargerId = "b",
                Priority = 1,
            }
        );
        Assert.Equal((0, 16), (PlannedKwh("a"), PlannedKwh("b")));

        Tell(new PreferencesUpdated { OccurredAt = default, ChargerId = "b" });
        Assert.Equal((8, 8), (PlannedKwh("a"), PlannedKwh("b")));

        double PlannedKwh(string id) =>
            Math.Round(
                service.Store.Plans[id].Schedule.EnergyBetween(service.Now, service.Now.AddHours(2)).KilowattHours,
                1
            );
    }

    [Fact]
    public void A_car_that_waits_for_a_cheap_hour_starts_once_it_is_known_not_to_wake()
    {
        var noon = Street.Noon;
        Feeder("street", null, 11);
        Tell(
            new PricesPublished
            {
                OccurredAt = default,
                Periods =
                [
                    new()
                    {
                        Start = noon,
                        End = noon.AddHours(1),
                        PricePerMwh = 90,
                    },
                    new()
                    {
                        Start = noon.AddHours(1),
                        End = noon.AddHours(2),
                        PricePerMwh = 10,
                    },
                ],
            }
        );
        PlugIn("a", "street", kwh: 11);
        Assert.Equal(0, Kw("a"));

        Tell(
            new SessionUpdated
            {
                OccurredAt = default,
                SessionId = "a",
                NeverPause = true,
            }
        );

        Assert.Equal(1.38, Kw("a"));
    }

    [Fact]
    public void A_feeder_that_moves_takes_its_cars_from_one_tree_to_the_other()
    {
        Feeder("north", null, 10);
        Feeder("south", null, 4);
        Feeder("street", "north", 100);
        PlugIn("moves", "street");
        PlugIn("stays", "north");

        Feeder("street", "south", 100);

        Assert.Equal((4, 10), (Kw("moves"), Kw("stays")));
        Assert.Equal("south", service.Store.Plans["moves"].RootId);
    }

    [Fact]
    public void A_car_that_moves_to_another_feeder_frees_its_room()
    {
        Feeder("north", null, 10);
        Feeder("south", null, 4);
        PlugIn("moves", "north");
        PlugIn("stays", "north");

        PlugIn("moves", "south");

        Assert.Equal((4, 10), (Kw("moves"), Kw("stays")));
    }

    [Fact]
    public void A_plan_that_changes_nothing_stores_and_sends_nothing()
    {
        Feeder("north", null, 10);
        PlugIn("a", "north");
        var before = service.Store.Head;

        service.AdvanceTo(Street.Noon.AddMinutes(20));
        Feeder("north", null, 10);

        Assert.Equal(before with { Input = before.Input + 1 }, service.Store.Head);
    }

    [Fact]
    public void The_others_plan_around_a_silent_charger()
    {
        Feeder("north", null, 16);
        PlugIn("silent", "north", confirms: true);
        PlugIn("b", "north");
        service.AdvanceTo(Street.Noon.AddMinutes(1));

        Assert.Equal(5, Kw("b"));
        Assert.Equal(5, service.Store.Plans["b"].Schedule.At(service.Now).Kilowatts);
    }

    [Fact]
    public void Energy_missed_while_a_raise_was_held_back_is_made_up_for()
    {
        Feeder("north", null, 11);
        Tell(
            new PricesPublished
            {
                OccurredAt = default,
                Periods =
                [
                    new()
                    {
                        Start = Street.Noon,
                        End = Street.Noon.AddDays(2),
                        PricePerMwh = 50,
                    },
                ],
            }
        );
        Tell(
            new ChargerRegistered
            {
                OccurredAt = default,
                ChargerId = "slow",
                FeederId = "north",
                MaxPowerKw = 11,
                FallbackKw = 11,
            }
        );
        PlugIn("slow", "north", confirms: true, kwh: 0);
        PlugIn("b", "north", kwh: 11);
        service.AdvanceTo(Street.Noon.AddSeconds(25));
        Assert.Equal(0, Kw("b"));

        Tell(
            new SetpointConfirmed
            {
                OccurredAt = default,
                SessionId = "slow",
                Revision = 1,
                Accepted = true,
            }
        );

        Assert.Equal(11, chargers["b"].Drawn.Energy.KilowattHours, precision: 3);
    }

    [Fact]
    public void A_burst_that_passes_wholly_while_its_raise_is_held_back_is_planned_again()
    {
        Feeder("north", null, 11);
        Tell(
            new PricesPublished
            {
                OccurredAt = default,
                Periods =
                [
                    new()
                    {
                        Start = Street.Noon,
                        End = Street.Noon.AddSeconds(10),
                        PricePerMwh = 1,
                    },
                ],
            }
        );
        Tell(
            new PricesPublished
            {
                OccurredAt = default,
                Periods =
                [
                    new()
                    {
                        Start = Street.Noon.AddSeconds(10),
                        End = Street.Noon.AddDays(2),
                        PricePerMwh = 50,
                    },
                ],
            }
        );
        Tell(
            new ChargerRegistered
            {
                OccurredAt = default,
                ChargerId = "slow",
                FeederId = "north",
                MaxPowerKw = 11,
                FallbackKw = 11,
            }
        );
        PlugIn("slow", "north", confirms: true, kwh: 0);
        PlugIn("b", "north", kwh: 0);
        service.AdvanceTo(Street.Noon.AddSeconds(1));
        Tell(
            new SessionUpdated
            {
                OccurredAt = default,
                SessionId = "b",
                MinEnergyKwh = 0.025,
            }
        );
        service.AdvanceTo(Street.Noon.AddSeconds(25));
        Assert.Equal(0, chargers["b"].Drawn.Energy.KilowattHours);

        Tell(
            new SetpointConfirmed
            {
                OccurredAt = default,
                SessionId = "slow",
                Revision = 1,
                Accepted = true,
            }
        );

        Assert.Equal(0.025, chargers["b"].Drawn.Energy.KilowattHours, precision: 3);
    }

    [Fact]
    public void The_only_tree_of_a_zone_follows_its_position()
    {
        Feeder("north", null, 100);
        PlugIn("a", "north", kwh: 11);

        PowerKwPeriod[] position =
        [
            new()
            {
                Start = Street.Noon,
                End = Street.Noon.AddHours(1),
                PowerKw = 3,
            },
            new()
            {
                Start = Street.Noon.AddHours(1),
                End = Street.Noon.AddHours(2),
                PowerKw = 8,
            },
        ];
        Tell(new PositionAwarded { OccurredAt = default, Periods = position });

        Assert.All(position, part =>
            Assert.Equal(
                part.PowerKw,
                chargers["a"].Drawn.EnergyBetween(part.Start, part.End).KilowattHours,
                precision: 3
            )
        );
    }

    [Fact]
    public void A_chain_registered_from_its_leaf_up_ends_at_the_stated_depth()
    {
        foreach (var depth in Enumerable.Range(1, StatedLimits.TreeDepth + 1).Reverse())
        {
            Feeder($"level-{depth}", depth == 1 ? null : $"level-{depth - 1}", 100);
        }

        PlugIn("deepest", $"level-{StatedLimits.TreeDepth}");
        PlugIn("beyond", $"level-{StatedLimits.TreeDepth + 1}");

        Assert.Equal((11, 0), (Kw("deepest"), Kw("beyond")));
        Assert.Single(service.Store.Alerts, alert => alert is { Kind: PlanAlert.UnknownFeeder, SessionId: "beyond" });
    }

    [Fact]
    public void A_charger_that_draws_too_much_gets_its_setpoint_once_more_each_time_it_begins_to()
    {
        Feeder("north", null, 4);
        PlugIn("a", "north");

        List<int> retries = [];
        foreach (var kw in new[] { 11, 11, 4, 11 })
        {
            service.AdvanceTo(service.Now.AddMinutes(1));
            var before = chargers["a"].Revision;
            Tell(
                new SessionUpdated
                {
                    OccurredAt = default,
                    SessionId = "a",
                    PowerKw = kw,
                }
            );
            retries.Add((int)(chargers["a"].Revision - before));
        }

        Assert.Equal([1, 0, 0, 1], retries);
        Assert.Equal((4, SetpointReason.Retry), (Kw("a"), service.Store.Setpoints[^1].Reason));
    }

    [Fact]
    public void A_cut_also_lowers_the_setpoints_of_chargers_that_draw_too_much()
    {
        Feeder("north", null, 8);
        PlugIn("a", "north");
        PlugIn("b", "north");
        service.AdvanceTo(service.Now.AddMinutes(1));
        Assert.All(chargers.Keys, id => Assert.Empty(
                service.Ingest(
                    new SessionUpdated
                    {
                        OccurredAt = service.Now,
                        SessionId = id,
                        PowerKw = 15,
                    }
                )
            ));
        service.Settle();
        Assert.All(service.Store.Plans.Values, plan => Assert.True(plan.Meter.IsOverdrawing));
        Assert.Equal(8, Kw("a") + Kw("b"), precision: 2);

        Feeder("north", null, 3);

        Assert.Equal(3, Kw("a") + Kw("b"), precision: 2);
    }

    [Fact]
    public void What_a_silent_charger_may_draw_does_not_become_its_plan()
    {
        Feeder("north", null, 11);
        Tell(
            new ChargerRegistered
            {
                OccurredAt = default,
                ChargerId = "slow",
                FeederId = "north",
                MaxPowerKw = 11,
                FallbackKw = 11,
            }
        );
        PlugIn("slow", "north", confirms: true, kwh: 0);

        service.AdvanceTo(Street.Noon.AddMinutes(1));

        Assert.Contains(service.Store.Alerts, alert => alert.Kind == DispatchAlerts.Silent);
        Assert.Empty(service.Store.Plans["slow"].Schedule.Periods);
    }

    private double Kw(string id) => Math.Round(chargers[id].Drawn.At(service.Now).Kilowatts, 3);

    private void Tell(InboundMessage message)
    {
        Assert.Empty(service.Ingest(message with { OccurredAt = service.Now.AddMilliseconds(messages++ - 100) }));
        service.Settle();
    }

    private void Feeder(string id, string? parentId, double kw) =>
        Tell(
            new FeederRegistered
            {
                OccurredAt = default,
                FeederId = id,
                ParentId = parentId,
                MaxKw = kw,
            }
        );

    private void PlugIn(string id, string feederId, bool confirms = false, double kwh = 22)
    {
        chargers.TryAdd(id, new());
        Tell(
            new SessionStarted
            {
                OccurredAt = default,
                SessionId = id,
                ChargerId = id,
                FeederId = feederId,
                MaxPowerKw = 11,
                Departure = Street.Noon.AddHours(2),
                MinEnergyKwh = kwh,
                ConfirmsSetpoints = confirms,
            }
        );
    }
}
