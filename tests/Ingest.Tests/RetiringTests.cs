using Aggregator.Domain;
using Aggregator.Flexibility;
using static Aggregator.Ingest.Tests.StateText;

namespace Aggregator.Ingest.Tests;

public sealed class RetiringTests
{
    private static readonly ChargerRegistered Charger = new()
    {
        OccurredAt = Now,
        ChargerId = "charger",
        FeederId = "street",
        MaxPowerKw = 11,
        FallbackKw = 4,
    };

    [Theory]
    [InlineData(-1, false)]
    [InlineData(0, true)]
    [InlineData(1, true)]
    public void Only_a_later_registration_outweighs_a_retirement(int secondsAfterRegistration, bool isRetired)
    {
        var at = Now.AddSeconds(secondsAfterRegistration);
        InboundMessage[] messages = [Feeder(), Charger, FeederRetiredAt(at), ChargerRetiredAt(at)];

        foreach (var state in new[] { Merged(messages), Merged(Enumerable.Reverse(messages)) })
        {
            Assert.Equal(isRetired, state.Feeders["street"].IsRetired());
            Assert.Equal(isRetired, state.Chargers["charger"].IsRetired());
            Assert.Equal(50, state.Feeders["street"].MaxRating.Value.Kilowatts);
            Assert.Equal(11, state.Chargers["charger"].MaxPower.Kilowatts);
        }
    }

    [Fact]
    public void A_retired_feeder_keeps_its_cars_under_its_own_rating_and_its_parents()
    {
        var live = LiveAfter(Feeder("town"), Feeder("street", 20, "town"), Start(), FeederRetiredAt(Now));

        Assert.Equal(["town", "street"], live.Sessions["car"].Tree.FeederIds);
        Assert.Equal(Power.FromKilowatts(20), live.Grid.Feeder("street").Rating.Max);
    }

    [Fact]
    public void A_retirement_alone_makes_no_feeder_without_a_rating()
    {
        var live = LiveAfter(FeederRetiredAt(Now), Start());

        Assert.Equal(Tree.Unplaced, live.Sessions["car"].Tree.RootId);
    }

    [Fact]
    public void A_retired_charger_has_no_fallback_and_its_key_starts_no_session()
    {
        Assert.Equal(4, LiveAfter(Feeder(), Charger).Fallbacks.Of("charger").Kilowatts);
        Assert.Equal(Power.Zero, LiveAfter(Feeder(), Charger, ChargerRetiredAt(Now)).Fallbacks.Of("charger"));
        Assert.Equal(
            [new("chargerId", "is retired")],
            Admission.AuthorisationErrors(Merged(Charger, ChargerRetiredAt(Now)), [Start()], "charger")
        );
    }

    private static FeederRetired FeederRetiredAt(DateTimeOffset at) => new() { OccurredAt = at, FeederId = "street" };

    private static ChargerRetired ChargerRetiredAt(DateTimeOffset at) =>
        new() { OccurredAt = at, ChargerId = "charger" };

    private static LiveState LiveAfter(params InboundMessage[] messages)
    {
        var live = new LiveState();
        live.Apply(new(default, Merged(messages).TakeChanges(Now), [], []), Now, new());
        return live;
    }
}
