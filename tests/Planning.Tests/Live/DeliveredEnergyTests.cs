using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

public sealed class DeliveredEnergyTests
{
    private static readonly MeterState AfterGlitch = new()
    {
        Trusted = new(At(1), Kwh(8)),
        Doubted = new(At(2), Kwh(900)),
    };

    [Theory]
    [InlineData(null, 38)]
    [InlineData(3.0, 28)]
    [InlineData(2.0, 900)]
    public void A_doubted_reading_counts_only_if_it_came_with_the_end(double? endHours, double kwh)
    {
        var session = OfferedTenKw(AfterGlitch);
        session.Record = session.Record with
        {
            Delivered = Kwh(900),
            DeliveredAt = At(2),
            EndedAt = endHours is { } hours ? At(hours) : null,
        };
        session.Preferred = new(null, Kwh(40), null, null);

        Assert.Equal(kwh, DeliveredEnergy.At(session, session.Meter, At(4)).KilowattHours, 3);
        Assert.Equal(kwh, KwhOverTime(session), 3);
    }

    [Fact]
    public void A_full_car_takes_none_of_what_it_is_still_offered()
    {
        var session = OfferedTenKw(new() { IsFull = true, FullSince = At(0.5) });

        Assert.Equal(5, DeliveredEnergy.At(session, session.Meter, At(4)).KilowattHours, 3);
        Assert.Equal(5, KwhOverTime(session), 3);
    }

    [Fact]
    public void Only_an_energy_that_nobody_stated_is_cut_to_its_forecast()
    {
        var session = OfferedTenKw(null);
        Assert.Equal(12, KwhOverTime(session), 3);

        session.Preferred = new(null, Kwh(12), null, null);
        Assert.Equal(40, KwhOverTime(session), 3);
    }

    [Fact]
    public void A_snapshot_keeps_the_energy_that_the_session_had_when_it_was_taken()
    {
        var session = OfferedTenKw(null);
        var input = new LiveInput(Noon, [], [session], []);
        var before = input.Snapshot().Sessions[0];
        Assert.Same(before, input.Snapshot().Sessions[0]);

        session.Record = session.Record with { Delivered = Kwh(3), DeliveredAt = At(1) };

        Assert.Equal(Kwh(10), DeliveredEnergy.At(before, null, At(1)));
        Assert.Equal(Kwh(3), DeliveredEnergy.At(input.Snapshot().Sessions[0], null, At(1)));
    }

    private static double KwhOverTime(LiveSession session) =>
        DeliveredEnergy.OverTime(session).Sum(period => period.Energy.KilowattHours);

    /// <summary>The offer lasts four hours, and the plan counts on 12 kWh.</summary>
    private static LiveSession OfferedTenKw(MeterState meter) =>
        new(new("car") { Arrival = Noon, MaxPower = Kw(10) })
        {
            Plan = new("car", Site, Schedule.Empty, Noon) { MinEnergy = Kwh(12), Meter = meter },
            Delivery = new("car", "charger") { Followed = Drawing((0, 4, 10)) },
        };
}
