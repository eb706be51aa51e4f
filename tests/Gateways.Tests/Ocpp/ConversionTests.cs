namespace Aggregator.Gateways.Tests;

/// <summary>Cars for which an ampere is not what we first take it for, judged on what they draw.</summary>
public sealed class ConversionTests
{
    [Theory]
    [InlineData("1.6", 11, 16, true)]
    [InlineData("2.0.1", 11, 16, true)]
    [InlineData("1.6", 22, 16, true)]
    [InlineData("1.6", 22, 32, true)]
    [InlineData("1.6", 11, 16, false)]
    [InlineData("2.0.1", 11, 16, false)]
    [InlineData("1.6", 22, 16, false)]
    public void A_one_phase_car_is_never_throttled_though_no_current_is_reported(
        string version,
        double ratingKw,
        double carAmps,
        bool reportsPower
    )
    {
        var garage = new PaperGarage(version, 50, ratingKw)
        {
            Car = amps => Math.Min(amps, carAmps) * 230,
            ReportsPower = reportsPower,
        };

        Assert.InRange(garage.Start().Run(20).Min(), 0.98 * carAmps * 0.23, carAmps * 0.23);
    }

    [Fact]
    public void A_one_phase_car_takes_up_the_limit_that_was_first_spread_over_three()
    {
        var garage = new PaperGarage("1.6", 5, ratingKw: 22) { Car = amps => amps * 230 };

        Assert.All(garage.Start().Run(10)[6..], kw => Assert.InRange(kw, 4.9, 5));
    }

    [Theory]
    [InlineData(460, true, 1, 7.2)] // Two phases.
    [InlineData(400, true, 1, 6.2)] // Three phases at 230 V between them.
    [InlineData(230, false, 100, 3.6)] // One phase, with a register in tenths of a kilowatt hour.
    public void A_draw_that_follows_the_current_down_shows_the_supply(
        double wattsPerAmp,
        bool reportsPower,
        int registerStepWh,
        double leastKw
    )
    {
        var garage = new PaperGarage("1.6", 50)
        {
            Car = amps => Math.Min(amps, 16) * wattsPerAmp,
            ReportsPower = reportsPower,
            RegisterStepWh = registerStepWh,
        };

        garage.Start().Run(reportsPower ? 5 : 60);

        Assert.InRange(garage.Run(30).Average(), 0.95 * leastKw, 11);
    }

    [Theory]
    [InlineData(22, 11)]
    [InlineData(16.5, 11)]
    [InlineData(11, 3.6)]
    public void A_three_phase_car_that_limits_itself_still_keeps_a_cut(double feederKw, double laterKw)
    {
        var garage = new PaperGarage("1.6", feederKw, ratingKw: 22).Start();
        garage.Run(3);
        garage.Car = amps => Math.Min(amps * 690, laterKw * 1000);
        garage.Run(10);

        garage.Car = amps => Math.Min(amps, 16) * 690;
        garage.Limit(5);

        Assert.InRange(garage.Run(5).Max(), 4, 5);
    }

    [Fact]
    public void A_car_that_was_taken_for_one_phase_is_put_right_by_the_first_reading_of_three()
    {
        var garage = new PaperGarage("1.6", 11) { Car = amps => amps * 230 }.Start();
        garage.Run(3);

        garage.Car = amps => amps * 690;
        garage.Run(1);

        Assert.True(garage.CarKw + garage.NeighbourKw <= 11.001);
        garage.Run(3);
        Assert.InRange(garage.CarKw, 10.9, 11);
    }

    [Theory]
    [InlineData("1.6", true)]
    [InlineData("2.0.1", true)]
    [InlineData("1.6", false)]
    public void A_DC_charger_that_takes_amperes_reaches_its_limit_and_keeps_it_as_the_voltage_rises(
        string version,
        bool reportsPower
    )
    {
        var garage = new PaperGarage(version, 40, ratingKw: 50, phases: null) { ReportsPower = reportsPower };
        garage.Car = amps => amps * (400 + (garage.Charger.Now - PaperCharger.Noon).TotalMinutes);

        var powers = garage.Start().Run(30);

        Assert.InRange(powers.Min(), 15.9, 16.1);
        Assert.All(powers[24..], kw => Assert.InRange(kw, 39, 40.3));
    }
}
