using Aggregator.FirmwareSimulation;

namespace Aggregator.Gateways.Tests.Firmware;

/// <summary>The simulated charger's composite schedule, in cases that can be checked on paper.</summary>
public sealed class CompositeScheduleTests
{
    private const string TransactionId = "7";
    private const double Unlimited = double.PositiveInfinity;

    private static readonly DateTimeOffset Noon = new(2026, 1, 15, 12, 0, 0, TimeSpan.Zero);
    private static readonly ChargerModel Wallbox = new("cp", RatingKw: 22, Phases: 3, MaxAmps: 32);

    [Fact]
    public void A_transactions_profile_replaces_the_default_while_it_lasts_and_the_maximum_caps_both()
    {
        var stack = Holding(
            Profile(1, Purpose.Maximum, 0, new(0, 20)),
            Profile(2, Purpose.Default, 8, new(0, 6)),
            Profile(3, Purpose.Transaction, 0, new(0, 32), new SchedulePeriod(600, 10)) with
            {
                DurationSeconds = 1200,
            }
        );

        Assert.Equal([20, 10, 6], AmpsAtMinutes(stack, 9, 10, 20));
    }

    [Fact]
    public void The_highest_stack_level_counts_only_while_it_is_valid()
    {
        var higher = Profile(2, Purpose.Default, 5, new(0, 16));
        var stack = Holding(
            Profile(1, Purpose.Default, 0, new(0, 8)),
            higher with
            {
                ValidFrom = Noon.AddMinutes(10),
                ValidTo = Noon.AddMinutes(20),
            }
        );

        Assert.Equal([8, 16, 8], AmpsAtMinutes(stack, 9, 10, 21));
    }

    [Fact]
    public void A_replacement_that_starts_later_leaves_no_limit_until_then()
    {
        var cut = Profile(1, Purpose.Default, 0, new(0, 6)) with { Start = Noon.AddHours(1) };
        var stack = Holding(Profile(1, Purpose.Default, 3, new(0, 0)), cut);

        Assert.Equal([Unlimited, 6], AmpsAtMinutes(stack, 59, 60));
    }

    [Fact]
    public void A_relative_profile_counts_from_the_transaction_and_a_recurring_one_from_each_day()
    {
        var steps = Profile(1, Purpose.Default, 0, new(0, 6), new SchedulePeriod(600, 16));
        var relative = Holding(steps with { Kind = ProfileKind.Relative, Start = null });
        var recurring = Holding(steps with { Kind = ProfileKind.Recurring, Start = Noon.AddDays(-3).AddMinutes(30) });

        Assert.Equal([6, 16], AmpsAtMinutes(relative, 9, 10));
        Assert.Equal([16, 6, 16], AmpsAtMinutes(recurring, 29, 30, 40));
    }

    [Fact]
    public void An_installed_id_is_refused_by_habit_until_it_is_cleared()
    {
        CompositeSchedule stack = new(Wallbox with { Habits = Habits.RefusesInstalledId });
        var profile = Profile(1, Purpose.Transaction, 0, new(0, 6));

        Assert.False(stack.TrySet(profile, transactionId: null));
        Assert.True(stack.TrySet(profile, TransactionId));
        Assert.False(stack.TrySet(profile, TransactionId));
        Assert.False(stack.Clear(id: 2));
        Assert.True(stack.Clear(id: 1));
        Assert.True(stack.TrySet(profile, TransactionId));
    }

    [Theory]
    [InlineData(3, 3, 10, Unlimited, 6.9)]
    [InlineData(3, 1, 10, Unlimited, 2.3)]
    [InlineData(3, 1, Unlimited, 6900, 2.3)]
    [InlineData(3, 3, 5.9, Unlimited, 0)]
    [InlineData(null, 3, 20, Unlimited, 8)]
    [InlineData(null, 3, Unlimited, 5000, 5)]
    public void A_car_draws_by_its_phases_or_its_battery(int? wired, int used, double amps, double watts, double kw)
    {
        var model = Wallbox with { Phases = wired };
        Car car = new("tag", used, MaxAmps: 32, RoomKwh: 50) { BatteryVolts = 400 };

        Assert.Equal(kw, model.KilowattsAt(car, model.AmpsFor(car, new(amps, watts, Phases: 3))), precision: 6);
    }

    private static InstalledProfile Profile(
        int id,
        Purpose purpose,
        int stackLevel,
        SchedulePeriod first,
        params SchedulePeriod[] later
    ) =>
        new(id, purpose, stackLevel, [first, .. later])
        {
            Start = Noon,
            Connector = purpose == Purpose.Transaction ? 1 : 0,
        };

    private static CompositeSchedule Holding(params InstalledProfile[] profiles)
    {
        CompositeSchedule stack = new(Wallbox);
        Assert.All(profiles, profile => Assert.True(stack.TrySet(profile, TransactionId)));
        return stack;
    }

    private static List<double> AmpsAtMinutes(CompositeSchedule stack, params int[] minutes) =>
        [.. minutes.Select(minute => stack.LimitAt(Noon.AddMinutes(minute), transactionStart: Noon).Amps)];
}
