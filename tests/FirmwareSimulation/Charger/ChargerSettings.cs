using System.Globalization;

namespace Aggregator.FirmwareSimulation;

/// <summary>A charger's configuration, under the keys of OCPP 1.6.</summary>
internal sealed class ChargerSettings(ChargerModel model)
{
    public const string Register = "Energy.Active.Import.Register";
    public const string Power = "Power.Active.Import";
    public const string Current = "Current.Import";
    public const string MeasurandsKey = "MeterValuesSampledData";
    public const string IntervalKey = "MeterValueSampleInterval";

    public int SampleSeconds { get; private set; } = model.SampleSeconds;

    /// <summary>At first energy and power, which is the default of MicroOcpp's <c>MeteringService</c>.</summary>
    public string[] Measurands { get; private set; } = model.Has(Habits.RegisterOnly) ? [Register] : [Register, Power];

    /// <summary>Null for a key that it does not know.</summary>
    public string? Get(string key) =>
        key switch
        {
            MeasurandsKey => string.Join(',', Measurands),
            IntervalKey => $"{SampleSeconds}",
            "ChargingScheduleAllowedChargingRateUnit" => model.Has(Habits.AmperesOnly) ? "Current" : "Current,Power",
            "ChargingScheduleMaxPeriods" => $"{CompositeSchedule.MaxPeriods}",
            "ChargeProfileMaxStackLevel" => $"{CompositeSchedule.MaxStackLevel}",
            "NumberOfConnectors" => "1",
            _ => null,
        };

    /// <summary>As in MicroOcpp, a list of measurands is refused whole if one of them has no sensor.</summary>
    public bool TrySet(string key, string value)
    {
        if (model.Has(Habits.KeepsSettings))
        {
            return false;
        }

        if (key == IntervalKey && int.TryParse(value, CultureInfo.InvariantCulture, out var seconds) && seconds > 0)
        {
            SampleSeconds = seconds;
            return true;
        }

        if (key == MeasurandsKey && value.Split(',').All(CanMeasure))
        {
            Measurands = value.Split(',');
            return true;
        }

        return false;
    }

    private bool CanMeasure(string measurand) =>
        measurand switch
        {
            Register => true,
            Power => !model.Has(Habits.RegisterOnly),
            Current => !model.Has(Habits.RegisterOnly | Habits.NoCurrents),
            _ => false,
        };
}
