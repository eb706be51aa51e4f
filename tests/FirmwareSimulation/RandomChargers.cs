namespace Aggregator.FirmwareSimulation;

/// <summary>Draws the chargers and cars of one run.</summary>
/// <param name="allowed">The habits that may occur.</param>
internal sealed class RandomChargers(Random random, Habits allowed)
{
    public static readonly Habits[] SingleHabits = [.. Enum.GetValues<Habits>().Except([Habits.None, Habits.All])];

    // Some runs have a habit here and there, and others several on each charger.
    private readonly double _habitRate = random.GetItems([0.05, 0.15, 0.3], 1)[0];
    private int _count;

    public T Pick<T>(params ReadOnlySpan<T> choices) => choices[random.Next(choices.Length)];

    public ChargerModel Charger(Habits with = Habits.None, Habits without = Habits.None)
    {
        var id = $"cp-{++_count}";
        var hardware = Pick<ChargerModel>(
            new(id, 11, 3, 16),
            new(id, 11, 3, 16),
            new(id, 22, 3, 32),
            new(id, 7.4, 1, 32),
            new(id, 50, null, 150)
        );
        var drawn = SingleHabits.Where(_ => random.NextDouble() < _habitRate).Aggregate(with, (all, one) => all | one);
        var model = hardware with { Habits = drawn & allowed & ~without };
        var clockLag = TimeSpan.FromSeconds(Pick(3600, random.Next(90, 3600)));
        var bootDelay = TimeSpan.FromMilliseconds(random.Next(2000, 8000));
        return model with
        {
            SpeaksOcpp201 = random.Next(3) == 0 && !model.Has(Habits.NoSubprotocol),
            SampleSeconds = model.Has(Habits.SlowMeter) ? 300 : Pick(60, 60, 30),
            ClockLag = model.Has(Habits.SlowClock) ? clockLag : TimeSpan.Zero,
            BootDelay = model.Has(Habits.RestartsOnEarlyCall) ? bootDelay : TimeSpan.Zero,
            Latency = TimeSpan.FromMilliseconds(random.Next(5, 300)),
        };
    }

    /// <param name="fullAfter">How long it takes to fill up with no limit.</param>
    public Car CarFor(ChargerModel model, TimeSpan fullAfter)
    {
        var maxAmps = model.Has(Habits.WeakCar) ? model.MaxAmps / 2 : model.MaxAmps;
        Car car = new($"tag-{model.Id}", Pick(1, 3), maxAmps, RoomKwh: 0)
        {
            BatteryVolts = Pick(350, 400, 800),
            WakeSeconds = random.Next(6),
        };
        var unlimitedKw = model.KilowattsAt(car, model.AmpsFor(car, ChargeRate.Unlimited));
        return car with { RoomKwh = Math.Round(unlimitedKw * fullAfter.TotalHours, 1) };
    }

    /// <summary>What an earlier back office has left: open-ended, and above all others.</summary>
    public InstalledProfile ForeignProfile(DateTimeOffset now)
    {
        InstalledProfile profile = new(Pick(1, 8, 3001), Purpose.Default, CompositeSchedule.MaxStackLevel, [new(0, 16)])
        {
            Start = now.AddDays(-30),
        };
        return Pick(
            profile with
            {
                Connector = Pick(0, 1),
            },
            profile with
            {
                Kind = ProfileKind.Relative,
                Start = null,
            },
            profile with
            {
                Kind = ProfileKind.Recurring,
                Periods = [new(0, 32), new(1800, 6)],
            },
            profile with
            {
                Purpose = Purpose.Maximum,
                Periods = [new(0, 6)],
            }
        );
    }
}
