using Aggregator.Contracts;
using Aggregator.Studies.Replay;

namespace Aggregator.Studies.Tests;

public sealed class SimulatedCarTests
{
    private readonly SimulatedCar car = new(Stay("car", 0, 8, 10, 15) with { MinPower = Kw(4) });

    [Fact]
    public void It_stops_when_full_although_the_offer_goes_on()
    {
        Offer(revision: 1, from: 0, to: 8, kw: 10);

        Assert.Equal(Drawing((0, 1.5, 10)), car.Drawn);
        Assert.Equal(At(1.5), car.StopsAt);
        Assert.Equal([(10, 10), (15, 0), (15, 0)], new[] { 1, 1.5, 3 }.Select(Reading));
    }

    [Fact]
    public void It_takes_nothing_below_its_minimum_power_and_no_more_than_its_maximum()
    {
        Offer(revision: 1, from: 0, to: 8, kw: 3);
        Offer(revision: 2, from: 2, to: 3, kw: 22);

        Assert.Equal(Drawing((2, 3, 10)), car.Drawn);
        Assert.Null(car.StopsAt);
    }

    [Fact]
    public void A_car_whose_offer_ends_as_it_is_full_shows_that_only_at_the_next_offer()
    {
        Offer(revision: 1, from: 0, to: 1.5, kw: 10);
        Assert.Null(car.StopsAt);

        Offer(revision: 2, from: 4, to: 8, kw: 10);
        Assert.Equal(At(4), car.StopsAt);
        Assert.Equal(Kwh(15), car.Drawn.Energy);
    }

    private (double?, double?) Reading(double hours) =>
        (car.Reading(At(hours)).DeliveredKwh, car.Reading(At(hours)).PowerKw);

    private void Offer(long revision, double from, double to, double kw) =>
        car.Follow(
            new SetpointIssued
            {
                SessionId = "car",
                ChargerId = "box",
                Revision = revision,
                IssuedAt = At(from),
                Periods =
                [
                    new()
                    {
                        Start = At(from),
                        End = At(to),
                        PowerKw = kw,
                    },
                ],
            }
        );
}
