namespace Aggregator.Flexibility.Tests;

public class BadArgumentTests
{
    private static readonly Horizon Hours = Horizon.Uniform(2, TimeSpan.FromHours(1));
    private static readonly Car Good = new(
        0,
        2,
        Power.FromKilowatts(11),
        Energy.FromKilowattHours(5),
        Energy.FromKilowattHours(6)
    );
    private static readonly FlexibilitySet Set = FlexibilitySet.Of(Hours, Good);

    private static readonly Dictionary<string, Func<object>> Calls = new()
    {
        ["at least one slot"] = () => new Horizon([]),
        ["whole number of seconds"] = () => Horizon.Uniform(2, TimeSpan.FromMilliseconds(1500)),
        ["Car 1 stays from slot 0 to 3"] = () => FlexibilitySet.Of(Hours, Good, Good with { EndSlot = 3 }),
        ["negative power"] = () => FlexibilitySet.Of(Hours, Good with { MaxPower = new(-1) }),
        ["too large a power"] = () => FlexibilitySet.Of(Hours, Good with { MaxPower = new(long.MaxValue) }),
        ["takes at most 0 kWh"] = () => FlexibilitySet.Of(Hours, Good with { MaxEnergy = Energy.Zero }),
        ["maximum energies add up"] = () => FlexibilitySet.Of(Hours, Good with { MaxEnergy = new(long.MaxValue) }),
        ["negative bound in slot 1"] = () => new Box("street", [null, new(-1)]),
        ["2 slots, but 1 values"] = () => Set.Cut(new("street", [null])),
        ["same slots"] = () => FlexibilitySet.Sum(Set, FlexibilitySet.Of(Horizon.Uniform(2, TimeSpan.FromMinutes(1)))),
        ["2 finite prices"] = () => Set.Cheapest([1, double.NaN]),
        ["0 previous schedules"] = () => Set.Cheapest([1, 2], new() { Previous = [] }),
        ["out of order"] = () => Set.Cheapest([1, 2], new() { Position = [new(1, 2, default), new(0, 1, default)] }),
        ["edges must rise"] = () => Set.Envelope([0, 1]),
        ["No such slot"] = () => Set.Most(2),
    };

    public static TheoryData<string> Causes => [.. Calls.Keys];

    [Theory]
    [MemberData(nameof(Causes))]
    public void The_error_names_the_cause(string cause) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(Calls[cause]).Message);

    [Fact]
    public void A_bound_too_large_to_multiply_is_no_bound() =>
        Assert.Equal(
            Good.MaxEnergy,
            Set.Cut(new("street", [new(long.MaxValue - 1), new(long.MaxValue - 1)])).Most(0, 1)
        );
}
