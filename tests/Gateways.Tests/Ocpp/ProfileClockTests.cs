using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Profiles;
using static Aggregator.Gateways.Tests.PaperCharger;
using static Aggregator.Gateways.Tests.ProfileTests;

namespace Aggregator.Gateways.Tests;

/// <summary>What a profile allows on a charger that runs it by its own clock.</summary>
public sealed class ProfileClockTests
{
    // 10 A until a quarter past, and then 6 A until half past.
    private static readonly PowerKwPeriod[] Setpoint = [Period(-5, 15, 6.9), Period(15, 30, 4.14)];

    private readonly ClockWatch _watch = new();

    [Theory]
    [InlineData(0)]
    [InlineData(60)]
    [InlineData(-120)]
    [InlineData(60 * 24 * 365 * 26)]
    public void A_steady_lag_moves_every_step_to_its_true_time(int lagMinutes)
    {
        var lag = TimeSpan.FromMinutes(lagMinutes);
        See(Noon.AddMinutes(-1) - lag, at: Noon.AddMinutes(-1));
        See(Noon - lag, at: Noon);
        var profile = Build();
        var forNewCars = ProfileBuilder.Constant(ProfilePurpose.Default, Format(), Power.Zero, Noon, _watch.Lag);

        Assert.Equal([10, 10, 6, 6, 0], LimitsThroughTheHalfHour(profile, Noon - lag));
        Assert.Equal(0, LimitAt(forNewCars, Noon - lag));
    }

    [Fact]
    public void A_constant_profile_is_in_force_on_a_slow_clock_that_nothing_has_shown_yet()
    {
        var profile = ProfileBuilder.Constant(ProfilePurpose.Default, Format(), Power.Zero, Noon);

        Assert.Equal(0, LimitAt(profile, Noon.AddYears(-10)));
    }

    [Fact]
    public void One_old_stamp_gives_a_profile_that_holds_on_a_slow_clock_and_is_exact_on_a_right_one()
    {
        See(Noon.AddHours(-1), at: Noon);
        var profile = Build();

        Assert.Equal(10, LimitAt(profile, Noon.AddHours(-1)));
        Assert.Equal(Noon.AddMinutes(15), profile.RefreshAt);
        Assert.Equal([10, 10, 6, 6, 0], LimitsThroughTheHalfHour(profile, Noon));
    }

    [Fact]
    public void A_queue_that_drains_slowly_is_not_taken_for_a_slow_clock()
    {
        for (var left = 60; left > 10; left--)
        {
            See(Noon.AddMinutes(-left), at: Noon.AddSeconds(-left));
        }

        Assert.Equal([10, 10, 6, 6, 0], LimitsThroughTheHalfHour(Build(), Noon));
    }

    [Fact]
    public void A_clock_that_is_put_right_is_believed_at_once()
    {
        See(Noon.AddMinutes(-62), at: Noon.AddMinutes(-2));
        See(Noon.AddMinutes(-61), at: Noon.AddMinutes(-1));
        See(Noon, at: Noon);

        Assert.Equal([10, 10, 6, 6, 0], LimitsThroughTheHalfHour(Build(), Noon));
    }

    [Theory]
    [InlineData("2026-03-02T03:59:00", "2026-03-02T04:00:00")]
    [InlineData("2026-03-02T12:59:00", "2026-03-02T13:00:00")]
    [InlineData("1970-01-01T00:00:00Z", "1970-01-01T00:00:00Z")]
    public void Stamps_in_local_time_or_without_a_time_shift_nothing(string first, string second)
    {
        See(first, at: Noon.AddMinutes(-1));
        See(second, at: Noon);

        Assert.Equal([10, 10, 6, 6, 0], LimitsThroughTheHalfHour(Build(), Noon));
    }

    [Fact]
    public void A_relative_profile_counts_from_the_true_start_of_the_transaction()
    {
        // It began at twenty to twelve, which the charger took for twenty to eleven, and we heard of it later.
        See(Noon.AddMinutes(-61), at: Noon.AddMinutes(-1));
        See(Noon.AddMinutes(-60), at: Noon);
        var timing = ProfileTiming.Relative(_watch.Lag, Noon.AddMinutes(-80), receivedAt: Noon.AddMinutes(-2));
        var profile = ProfileBuilder.ForTransaction(Setpoint, Format(), defaultIsZero: false, Noon, timing);

        Assert.Null(profile.Start);
        Assert.Equal([new(0, 10), new(35 * 60, 6), new(50 * 60, 0)], profile.Steps);
    }

    private static decimal?[] LimitsThroughTheHalfHour(ChargingProfile profile, DateTimeOffset noonOnCharger)
    {
        int[] seconds = [0, 899, 900, 1799, 1800];
        return [.. seconds.Select(second => LimitAt(profile, noonOnCharger.AddSeconds(second)))];
    }

    /// <summary>Null where the profile has not begun.</summary>
    private static decimal? LimitAt(ChargingProfile profile, DateTimeOffset chargersTime) =>
        profile
            .Steps.Where(step => profile.Start?.AddSeconds(step.Offset) <= chargersTime)
            .Select(step => (decimal?)step.Limit)
            .LastOrDefault();

    private ChargingProfile Build() =>
        ProfileBuilder.ForTransaction(
            Setpoint,
            Format(),
            defaultIsZero: false,
            Noon,
            ProfileTiming.Absolute(_watch.Lag, Noon)
        );

    private void See(object timestamp, DateTimeOffset at) =>
        _watch.Observe(JsonSerializer.SerializeToElement(new { meterValue = new[] { new { timestamp } } }), at);
}
