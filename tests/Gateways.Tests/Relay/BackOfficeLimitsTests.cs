using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Relay;
using Aggregator.Storage;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

/// <summary>A setpoint of 11 kW for four hours from noon, for a three-phase car that came an hour before.</summary>
public sealed class BackOfficeLimitsTests
{
    private static readonly ElectricalSupply Supply = new(3, 230, 6, Power.FromKilowatts(11));

    private static readonly TransactionRow Car = new()
    {
        SessionId = "S",
        ChargerId = "CP",
        TransactionId = "1",
        Connector = 1,
        DriverId = "tag",
        StartedAt = Noon.AddHours(-1),
        ReceivedAt = Noon.AddHours(-1),
    };

    [Theory]
    [InlineData("Absolute", "2026-03-02T13:00:00Z", null, new[] { 11.0, 5, 7, 7 })]
    [InlineData("Absolute", "2026-03-02T13:00:00Z", 7200, new[] { 11.0, 5, 7, 11 })]
    [InlineData("Relative", "2026-03-02T13:00:00Z", null, new[] { 7.0, 7, 7, 7 })]
    [InlineData("Recurring", "2020-01-01T14:00:00Z", null, new[] { 7.0, 7, 5, 7 })]
    [InlineData("Recurring", "0001-01-01T14:00:00Z", 3600, new[] { 11.0, 11, 5, 11 })]
    [InlineData("Recurring", "9999-12-31T23:30:00Z", null, new[] { 11.0, 11, 11, 11 })]
    public void A_schedule_counts_from_its_start_for_its_duration(
        string kind,
        string start,
        int? duration,
        double[] kwByHour
    ) => Assert.Equal(kwByHour, KwByHour(Read(kind, start, duration, (0, 5000), (3600, 7000))));

    [Fact]
    public void The_highest_ranked_profile_counts_while_it_is_valid_and_never_lifts_the_setpoint()
    {
        var lowest = Constant(5000);
        var higher = Constant(50_000) with { StackLevel = 1, ValidFrom = Noon.AddHours(1) };
        var own = Constant(6000) with
        {
            IsDefault = false,
            SessionId = "S",
            ValidFrom = Noon.AddHours(2),
            ValidTo = Noon.AddHours(3),
        };
        var neighbours = Constant(0) with { StackLevel = 9, Connector = 2 };

        Assert.Equal([5.0, 11, 6, 11], KwByHour(lowest, higher, own, neighbours));
    }

    [Theory]
    [InlineData(10, null, 6.9)]
    [InlineData(32, 1, 7.36)]
    [InlineData(16, 1, 4.14)]
    public void Amperes_count_on_the_phases_that_a_profile_allows(double amps, int? phases, double kw) =>
        Assert.Equal(kw, KwByHour(Constant(0) with { IsInAmps = true, Steps = [new(0, amps, phases)] })[0], 6);

    [Theory]
    [InlineData("TAG", 1, 5)]
    [InlineData("OTHER", 1, 11)]
    [InlineData("TAG", 16, 11)]
    [InlineData("TAG", -1, 11)]
    public void A_remote_starts_profile_is_for_the_transaction_that_follows_it(string tag, int minutesBefore, double kw)
    {
        var profile = Constant(5000) with
        {
            IsDefault = false,
            TagDigest = BackOfficeLimits.DigestOf(tag),
            ReceivedAt = Car.ReceivedAt.AddMinutes(-minutesBefore),
        };

        Assert.Equal(kw, KwByHour(profile)[0]);
    }

    [Fact]
    public void Our_default_falls_to_the_lowest_of_a_present_back_offices()
    {
        var held = new HeldProfiles(
            "billing",
            1,
            Noon,
            [Read("Recurring", "2020-01-01T00:00:00Z", null, (0, 4500), (3600, 9000))]
        );

        Assert.Equal(
            4.5,
            BackOfficeLimits.Of(held, "billing").LowerDefault(Power.FromKilowatts(6), Supply, Noon).Kilowatts
        );
        Assert.Equal(6, BackOfficeLimits.Of(held, null).LowerDefault(Power.FromKilowatts(6), Supply, Noon).Kilowatts);
    }

    [Fact]
    public void A_malformed_profile_is_not_read()
    {
        Assert.Null(Read("Absolute", null, null));
        Assert.Null(Read("Absolute", null, null, (0, -1)));
        Assert.Null(Read("Absolute", null, null, (60, 1), (60, 2)));
        Assert.Null(Read("Absolute", "noon", null, (0, 1)));
        Assert.Null(Read("Sometimes", null, null, (0, 1)));
    }

    private static HeldProfile Constant(double watts) => Read("Relative", null, null, (0, watts));

    private static HeldProfile Read(
        string kind,
        string startSchedule,
        int? duration,
        params (int Offset, double Watts)[] steps
    )
    {
        var profile = new
        {
            chargingProfileId = 1,
            stackLevel = 0,
            chargingProfilePurpose = "TxDefaultProfile",
            chargingProfileKind = kind,
            recurrencyKind = "Daily",
            chargingSchedule = new
            {
                startSchedule,
                duration,
                chargingRateUnit = "W",
                chargingSchedulePeriod = steps.Select(step => new { startPeriod = step.Offset, limit = step.Watts }),
            },
        };
        return HeldProfileReader.Read(JsonSerializer.SerializeToElement(profile), connector: 0, Noon);
    }

    private static double[] KwByHour(params HeldProfile[] profiles)
    {
        var setpoint = new PowerKwPeriod
        {
            Start = Noon,
            End = Noon.AddHours(4),
            PowerKw = 11,
        };
        var lowered = new BackOfficeLimits(profiles).Lower([setpoint], Car, Supply, Noon).ToList();
        return
        [
            .. Enumerable
                .Range(0, 4)
                .Select(hour =>
                    lowered
                        .Single(period => period.Start <= Noon.AddHours(hour) && period.End >= Noon.AddHours(hour + 1))
                        .PowerKw
                ),
        ];
    }
}
