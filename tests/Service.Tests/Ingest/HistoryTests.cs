using Aggregator.Aggregation;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Service.Tests;

public sealed class HistoryTests
{
    private static readonly SessionStarted Silent = Start() with
    {
        Departure = null,
        MinEnergyKwh = null,
        DriverId = "driver",
    };

    [Theory]
    [InlineData(null, 7, false, 7, true, false)]
    [InlineData(null, 19.9, false, 19.9, true, true)]
    [InlineData(null, 35, false, 35, true, false)]
    [InlineData(null, 20, true, 20, false, false)]
    [InlineData(20.0, 7, false, 20, false, false)]
    [InlineData(20.0, 7, true, 7, false, false)]
    [InlineData(20.0, 35, true, 20, false, false)]
    public void A_need_is_known_only_if_it_was_stated_or_the_car_was_full(
        double? statedKwh,
        double takenKwh,
        bool isFull,
        double needKwh,
        bool isLowerBound,
        bool wasCapped
    )
    {
        var past = Past(
            new() { IsFull = isFull },
            Silent with
            {
                MinEnergyKwh = statedKwh,
            },
            End() with
            {
                DeliveredKwh = takenKwh,
            }
        ).Value;

        Assert.Equal(
            ("driver", needKwh, isLowerBound, wasCapped),
            (past.DriverId, past.Energy.KilowattHours, past.IsLowerBound, past.WasCapped)
        );
    }

    [Fact]
    public async Task Sessions_stored_under_the_first_schema_are_lower_bounds_unless_they_stated_their_need()
    {
        using var folder = new TempFolder();
        using var database = Database.Sqlite(folder.Path);
        await using var db = database.Open();
        await db.Database.MigrateAsync("Initial", Cancel);
        var guess = Energy.FromKilowattHours(20).Millijoules;
        var arrival = Now.UtcTicks;
        var end = Now.AddHours(12).UtcTicks;
        (string Id, long? Stated, long Taken)[] stored =
        [
            ("capped", null, guess),
            ("short", null, guess / 2),
            ("stated", guess, guess),
        ];
        foreach (var (id, stated, taken) in stored)
        {
            await db.Database.ExecuteSqlAsync(
                $$"""
                INSERT INTO sessions (session_id, revision, stored_at, arrival, charger_id, feeder_id, ended_at, max_power,
                    min_energy, delivered, delivered_at, accepted_revision, refused_revision)
                VALUES ({{id}}, 1, {{end}}, {{arrival}}, {{id}}, 'street', {{end}}, 11000000, {{stated}}, {{taken}}, {{end}}, 0, 0);
                INSERT INTO session_plans (session_id, root_id, schedule, planned_at, revision, plan_id, shortfall, departure, min_energy, meter)
                VALUES ({{id}}, 'street', x'', {{arrival}}, 1, 1, 0, {{end}}, {{guess}}, {{"{\"isOverdrawing\":false}"}})
                """,
                Cancel
            );
        }

        await database.MigrateAsync(Cancel);
        var history = await Histories.ReadAsync(database, Now, Cancel);

        Assert.Equal(
            [("capped", 20, true, true), ("short", 10, true, false), ("stated", 20, false, false)],
            history
                .Select(past => (past.ChargerId, (int)past.Energy.KilowattHours, past.IsLowerBound, past.WasCapped))
                .Order()
        );
    }

    [Fact]
    public void An_end_without_energy_takes_the_last_reading_that_was_believed()
    {
        var believed = new MeterState { Trusted = new(Now.AddMinutes(3), Energy.FromKilowattHours(0.5)) };
        var glitch = believed with { Doubted = new(Now.AddMinutes(4), Energy.FromKilowattHours(900)) };

        Assert.Equal(
            0.5,
            Past(believed, Silent, Update(minute: 3) with { DeliveredKwh = 0.5 }, End()).Value.Energy.KilowattHours
        );
        Assert.Equal(
            0.5,
            Past(glitch, Silent, Update(minute: 4) with { DeliveredKwh = 900 }, End()).Value.Energy.KilowattHours
        );
        Assert.Null(Past(null, Silent, End()));
    }

    [Fact]
    public void An_expired_session_teaches_nothing_until_its_true_end_arrives()
    {
        var state = StateText.Merged(Start());
        state.Sessions["car"] = state.Sessions["car"] with { EndedAt = Now.AddDays(4), IsExpired = true };
        Assert.Null(Histories.Past(state.Sessions["car"], null));

        state.Apply(End());

        Assert.Equal(End().OccurredAt, Histories.Past(state.Sessions["car"], null)?.Departure);
    }

    [Fact]
    public void An_id_that_is_often_at_several_chargers_at_once_is_no_driver()
    {
        static PastSession Night(string driverId, string chargerId, int day) =>
            new(
                chargerId,
                "street",
                Now.AddDays(day),
                Now.AddDays(day + 0.5),
                Power.FromKilowatts(11),
                Energy.FromKilowattHours(9)
            )
            {
                DriverId = driverId,
            };
        var week = Enumerable.Range(0, 7).ToList();
        PastSession[] sessions =
        [
            .. week.SelectMany(day => new[] { Night("free", "a", day), Night("free", "b", day) }),
            .. week.Select(day => Night("roams", $"c{day}", day)),
            Night("roams", "guest", 3),
        ];

        var drivers = SharedDriverIds.RemoveFrom(sessions).Select(session => session.DriverId);

        Assert.Equal([.. Enumerable.Repeat<string>(null, 14), .. Enumerable.Repeat("roams", 8)], drivers);
    }

    /// <summary>The plan assumed 20 kWh.</summary>
    private static PastSession? Past(MeterState meter, params InboundMessage[] messages) =>
        Histories.Past(
            StateText.Merged(messages).Sessions["car"],
            new SessionPlanRow("car", "street", Schedule.Empty, Now)
            {
                MinEnergy = Energy.FromKilowattHours(20),
                Meter = meter,
            }
        );
}
