using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Storage;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

public sealed class ProfileTests
{
    [Fact]
    public void A_profile_is_absolute_backdated_and_ends_in_a_zero_that_runs_on()
    {
        var profile = Build(Format(), Period(-30, 15, 11), Period(15, 30, 11), Period(60, 75, 4.14)) with
        {
            Connector = 1,
            TransactionId = "7",
        };

        Assert.Equal(
            """
            {"connectorId":1,"csChargingProfiles":{"chargingProfileId":101,"transactionId":7,"stackLevel":0,"chargingProfilePurpose":"TxProfile",
            "chargingProfileKind":"Absolute","chargingSchedule":{"startSchedule":"2026-03-02T11:59:00Z","chargingRateUnit":"A","chargingSchedulePeriod":[
            {"startPeriod":0,"limit":15.9,"numberPhases":3},{"startPeriod":1860,"limit":0,"numberPhases":3},
            {"startPeriod":3660,"limit":6,"numberPhases":3},{"startPeriod":4560,"limit":0,"numberPhases":3}]}}}
            """.ReplaceLineEndings(""),
            JsonSerializer.Serialize(new Ocpp16().Write(profile), WireJson.Options)
        );
    }

    [Theory]
    [InlineData("Current,Power", 11, null, "A")]
    [InlineData(null, 11, null, "A")]
    [InlineData("W", 11, null, "W")]
    [InlineData("Power", 11, null, "W")]
    [InlineData("A, W", 150, null, "W")]
    [InlineData("current", 150, null, "A")]
    [InlineData("Power", 11, "A", "A")]
    public void The_unit_is_one_that_the_charger_takes(
        string? allowed,
        double ratingKw,
        string? forced,
        string expected
    )
    {
        OcppSettings settings = new()
        {
            Chargers = [new() { Id = "CP", Unit = forced is null ? null : Enum.Parse<RateUnit>(forced) }],
        };

        Assert.Equal(expected, Format(new(Capabilities.OnlyUnitOf(allowed)), settings, ratingKw).Unit.ToString());
    }

    [Theory]
    [InlineData(0, 3, 0)]
    [InlineData(2, 3, 2)]
    [InlineData(2, 0, 0)]
    public void The_stack_level_is_the_configured_one_and_not_the_highest(
        int configured,
        int advertised,
        int expected
    ) => Assert.Equal(expected, Format(new(MaxStackLevel: advertised), new() { StackLevel = configured }).StackLevel);

    [Fact]
    public void Every_tenth_of_an_ampere_is_written_exactly_and_rounded_down()
    {
        var format = Format(settings: new() { MinAmps = 0 });
        for (var tenths = 1; tenths <= 400; tenths++)
        {
            var exact = new Power(tenths * 69_000L);
            Assert.Matches(@"^\d+(\.\d)?$", JsonSerializer.Serialize(format.LimitFor(exact)));
            Assert.Equal(
                (tenths / 10m, (tenths - 1) / 10m),
                (format.LimitFor(exact), format.LimitFor(exact - new Power(1)))
            );
        }
    }

    [Fact]
    public void Whole_amperes_and_the_least_current_round_down_too()
    {
        Assert.Equal(15, Format(settings: new() { WholeAmps = true }).LimitFor(Power.FromKilowatts(11)));
        Assert.Equal(10_350, Format(new(RateUnit.W), new() { WholeAmps = true }).LimitFor(Power.FromKilowatts(11)));
        Assert.Equal(0, Format().LimitFor(Power.FromKilowatts(4.1)));
    }

    [Fact]
    public void A_current_is_for_three_phases_until_the_car_is_known_to_use_one()
    {
        TransactionRow onePhase = new()
        {
            SessionId = "s",
            ChargerId = "CP",
            TransactionId = "1",
            Phases = 1,
        };

        Assert.Equal(10.6m, Format().LimitFor(Power.FromKilowatts(7.36)));
        Assert.Equal(32, Format(transaction: onePhase).LimitFor(Power.FromKilowatts(7.36)));
        Assert.Equal(
            (1, 16),
            (Format(ratingKw: 3.7).Supply.Phases, Format(ratingKw: 3.7).LimitFor(Power.FromKilowatts(3.7)))
        );
    }

    [Fact]
    public void A_direct_current_profile_has_no_phases()
    {
        var json = JsonSerializer.Serialize(
            new Ocpp201().Write(Build(Format(ratingKw: 150), Period(0, 30, 100))),
            WireJson.Options
        );

        Assert.Contains("""{"startPeriod":0,"limit":100000}""", json);
    }

    [Fact]
    public void A_long_schedule_keeps_its_near_term_and_folds_the_rest_by_the_minimum()
    {
        double[] powers = [10, 11, 8, 9, 20, 5];
        var profile = Build(
            Format(new(RateUnit.W, MaxPeriods: 5)),
            [.. powers.Select((kw, index) => Period(index * 15, (index + 1) * 15, kw))]
        );

        Assert.Equal(
            [new(0, 10_000), new(960, 11_000), new(1860, 8000), new(3660, 20_000), new(4560, 0)],
            profile.Steps
        );
        Assert.Equal(Noon.AddMinutes(15), profile.RefreshAt);
    }

    [Fact]
    public void A_single_period_runs_out_only_onto_a_default_of_zero()
    {
        var format = Format(new(RateUnit.W, MaxPeriods: 1));
        var profile = ProfileBuilder.ForTransaction([Period(0, 30, 11)], format, defaultIsZero: true, Noon);

        Assert.Equal(
            (11_000, 1860, Noon.AddMinutes(30)),
            (Assert.Single(profile.Steps).Limit, profile.DurationSeconds, profile.RefreshAt)
        );
        Assert.Equal([new(0, 0)], Build(format, Period(0, 30, 11)).Steps);
    }

    [Fact]
    public void Any_profile_is_well_formed_never_above_its_setpoint_and_exact_until_it_is_sent_again()
    {
        var random = new Random(7);
        for (var round = 0; round < 300; round++)
        {
            var edges = Enumerable
                .Range(0, random.Next(2, 100))
                .Select(_ => Math.Round((random.NextDouble() * 1500) - 60, round % 3))
                .Distinct()
                .Order()
                .ToList();
            PowerKwPeriod[] periods =
            [
                .. edges
                    .Zip(edges.Skip(1), (from, to) => Period(from, to, random.Next(23)))
                    .Where(_ => random.Next(5) > 0),
            ];
            var format = Format(new((RateUnit)random.Next(2), random.Next(2, 50)));
            var (profile, whole) = (Build(format, periods), Build(format with { MaxPeriods = 1000 }, periods));

            Assert.InRange(profile.Steps.Count, 1, format.MaxPeriods);
            Assert.Equal((0, 0), (profile.Steps[0].Offset, profile.Steps[^1].Limit));
            Assert.All(profile.Steps.Zip(profile.Steps.Skip(1)), pair =>
                Assert.True(pair.First.Offset < pair.Second.Offset)
            );
            Assert.False(profile.RefreshAt <= Noon);
            foreach (
                var time in edges
                    .Select(Noon.AddMinutes)
                    .SelectMany(edge => new[] { edge, edge.AddTicks(-1) })
                    .Where(time => time >= Noon)
            )
            {
                var allowedKw = periods.FirstOrDefault(period => period.Start <= time && time < period.End)?.PowerKw
                    ?? 0;
                Assert.True(format.PowerAt(LimitAt(profile, time)).Kilowatts <= allowedKw);
                Assert.True(time >= profile.RefreshAt || LimitAt(profile, time) == LimitAt(whole, time));
            }
        }
    }

    internal static ProfileFormat Format(
        Capabilities capabilities = null,
        OcppSettings settings = null,
        double ratingKw = 22,
        TransactionRow transaction = null
    )
    {
        var supply = ElectricalSupply.Of(
            new("CP", "street", Power.FromKilowatts(ratingKw), null, Power.Zero, Noon),
            transaction,
            settings ??= new()
        );
        return ProfileFormat.Of("CP", supply, capabilities ?? new(), null, settings);
    }

    internal static PowerKwPeriod Period(double fromMinute, double toMinute, double kw) =>
        new()
        {
            Start = Noon.AddMinutes(fromMinute),
            End = Noon.AddMinutes(toMinute),
            PowerKw = kw,
        };

    private static ChargingProfile Build(ProfileFormat format, params PowerKwPeriod[] periods) =>
        ProfileBuilder.ForTransaction(periods, format, defaultIsZero: false, Noon);

    private static decimal LimitAt(ChargingProfile profile, DateTimeOffset time) =>
        profile.Steps.Last(step => profile.Start?.AddSeconds(step.Offset) <= time).Limit;
}
