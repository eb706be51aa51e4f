using Aggregator.Gateways.Ocpp.Dialects;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

public sealed class MeterTests
{
    private readonly PaperCharger charger = new(new Ocpp16());

    [Theory]
    [InlineData("a momentary zero", 16_000_000, new[] { 16_001_000.0, 0, 16_002_000 }, 16_003_000, 2, 3)]
    [InlineData("zeros in a row", 16_000_000, new[] { 16_001_000.0, 0, 0, 0, 16_002_000 }, 16_003_000, 2, 3)]
    [InlineData("a zero first", 16_000_000, new[] { 0.0, 16_002_000 }, 16_003_000, 2, 3)]
    [InlineData("a zero on a new meter", 0, new[] { 1000.0, 0, 2000 }, 3000, 2, 3)]
    [InlineData("a zero at the stop", 16_000_000, new[] { 16_001_000.0, 16_002_000 }, 0, 2, 2)]
    [InlineData("a zero at the start", 0, new[] { 16_000_000.0, 16_001_000, 16_002_000 }, 16_003_000, 2, 3)]
    [InlineData("a huge spike", 5000, new[] { 6000.0, 900_000, 7000 }, 8000, 2, 3)]
    [InlineData("a spike that a wrong clock could explain", 5000, new[] { 6000.0, 30_000, 6500, 7000 }, 8000, 2, 3)]
    [InlineData("a register that restarts", 500_000, new[] { 501_000.0, 10, 510, 1010 }, 2010, 2, 3)]
    [InlineData(
        "samples that count from the session's start",
        4_076_000,
        new[] { 104.0, 228, 353 },
        4_076_350,
        0.353,
        0.35
    )]
    [InlineData("a small glitch that looked like that", 4_076_000, new[] { 104.0, 4_078_000 }, 4_079_000, 2, 3)]
    [InlineData("kilowatt hours labelled as watt hours", 361_000, new[] { 361.0, 362, 363 }, 364_000, 2, 3)]
    [InlineData("watt hours labelled as kilowatt hours", 361_000, new[] { 362e6, 363e6 }, 364_000, 2, 3)]
    public void The_energy_is_right_despite(
        string fault,
        double start,
        double[] samples,
        double stop,
        double liveKwh,
        double finalKwh
    )
    {
        var id = charger.Start(start);
        foreach (var sample in samples)
        {
            charger.Meter(id, charger.After(10), Sample($"{sample}"));
            Assert.True(charger.DeliveredKwh is null or (>= 0 and < 30), fault);
        }

        Assert.Equal(liveKwh, charger.DeliveredKwh);
        charger.Stop(id, stop, charger.After(10));
        Assert.Equal(finalKwh, charger.DeliveredKwh);
    }

    [Fact]
    public void A_register_that_moves_a_thousandth_of_what_the_power_implies_is_in_kilowatt_hours()
    {
        var id = charger.Start(meterStart: 361);
        charger.Meter(id, charger.After(1), Sample("361", unit: "Wh"), Watts(9400));
        charger.Meter(id, charger.After(7), Sample("362", unit: "Wh"), Watts(9400));
        Assert.Equal(1, charger.DeliveredKwh);

        charger.Stop(id, 364, charger.After(14));
        Assert.Equal(3, charger.DeliveredKwh);
    }

    [Fact]
    public void A_sample_in_kilowatt_hours_with_id_zero_goes_to_the_connectors_session()
    {
        charger.Start();
        charger.Meter(0, charger.After(60), Sample("5.146", unit: "kWh"));

        Assert.Equal(5.146, charger.DeliveredKwh);
    }

    [Fact]
    public void A_batch_that_comes_twice_is_booked_once()
    {
        var id = charger.Start();
        var meterValue = Enumerable
            .Range(1, 3)
            .Select(step => new
            {
                timestamp = Noon.AddHours(2).AddMinutes(step),
                sampledValue = new[] { Sample($"{step * 100}") },
            });
        charger.Call(
            "MeterValues",
            new
            {
                connectorId = 1,
                transactionId = id,
                meterValue,
            }
        );
        charger.Call(
            "MeterValues",
            new
            {
                connectorId = 1,
                transactionId = id,
                meterValue,
            }
        );

        Assert.Equal(0.3, charger.DeliveredKwh);
    }

    [Fact]
    public void Power_is_the_total_or_else_the_sum_of_the_phases_but_never_both()
    {
        Assert.Equal(9, PowerKwOf(Watts(9000), Watts(3000, "L1"), Watts(3000, "L2"), Watts(3000, "L3")));
        Assert.Equal(
            7.2,
            PowerKwOf(
                Sample("3.6", "Power.Active.Import", "kW", "L2-N"),
                Sample("3.6", "Power.Active.Import", "kW", "L3-N")
            )
        );
        Assert.Equal(3.588, PowerKwOf(Amps(15.6, "N")));
        Assert.Equal(2.3, PowerKwOf(Amps(10, "L1"), Amps(10, "N")));
        Assert.Equal(
            4,
            PowerKwOf(
                Watts(4000),
                new
                {
                    value = "8000",
                    measurand = "Power.Active.Import",
                    location = "Inlet",
                }
            )
        );
    }

    [Fact]
    public void A_value_that_is_absurd_or_no_number_is_no_reading()
    {
        Assert.Null(PowerKwOf(Amps(1_020_000, "L1"), Amps(0, "L2"), Amps(0, "L3")));
        Assert.Null(PowerKwOf(Watts(2e6)));
        Assert.Null(PowerKwOf(Watts(-5)));
        Assert.Null(PowerKwOf(Sample("NaN", "Power.Active.Import"), Sample("", "Power.Active.Import")));
        Assert.Null(charger.Rows[^1].Phases);
        Assert.Equal(2, charger.Remarks.Count(remark => remark.Contains("is ignored")));
    }

    [Fact]
    public void Only_phases_that_carry_current_count_and_the_count_never_falls()
    {
        var id = charger.Start();
        charger.Meter(id, charger.After(1), Amps(2, "L1"), Amps(0, "L2"), Amps(0, "L3"));
        Assert.Equal(22, charger.Session.MaxPower?.Kilowatts);

        charger.Meter(id, charger.After(1), Amps(16, "L1"), Amps(0.1, "L2"), Amps(0, "L3"));
        Assert.Equal(
            (1, 7.333333, 1.38),
            (charger.Rows[0].Phases, charger.Session.MaxPower?.Kilowatts, charger.Session.MinPower?.Kilowatts)
        );

        charger.Meter(id, charger.After(1), Amps(16, "L1"), Amps(16, "L2"), Amps(16, "L3"));
        charger.Meter(id, charger.After(1), Amps(16, "L1"), Amps(0, "L2"), Amps(0, "L3"));
        Assert.Equal((3, 22), (charger.Rows[0].Phases, charger.Session.MaxPower?.Kilowatts));
    }

    [Fact]
    public void A_charger_that_reports_only_one_phases_current_is_not_taken_to_use_one()
    {
        var id = charger.Start();
        charger.Meter(id, charger.After(1), Amps(16, "L1"));
        Assert.Null(charger.Rows[0].Phases);

        charger.Meter(id, charger.After(1), Amps(16, "L1"), Watts(11_000));
        Assert.Equal(3, charger.Rows[0].Phases);
    }

    private double? PowerKwOf(params object[] samples)
    {
        charger.Meter(charger.Start(at: charger.After(1)), charger.After(1), samples);
        return charger.Sessions[^1].MeasuredPower?.Kilowatts;
    }
}
