using System.Text.Json;

namespace Aggregator.Gateways.Ocpp.Metering;

/// <summary>What a charger measured at one moment, in watt hours, watts and amperes.</summary>
/// <param name="Stamp">The charger's own time, which may be wrong.</param>
public sealed record MeterSample(DateTimeOffset? Stamp)
{
    private const string Register = "Energy.Active.Import.Register";

    public double? RegisterWh { get; init; }

    /// <summary>The register's value at the start of the transaction, where the charger marks it as that.</summary>
    public double? BeginWh { get; init; }

    public double? PowerW { get; init; }

    /// <summary>The current on each phase, where it is given by phase.</summary>
    public IReadOnlyList<double> PhaseAmps { get; init; } = [];

    /// <summary>A current given without its phase.</summary>
    public double? Amps { get; init; }

    public double? SocPercent { get; init; }

    /// <summary>Reads a <c>meterValue</c> array of either OCPP version, oldest first.</summary>
    public static List<MeterSample> ReadAll(JsonElement meterValues) =>
        [.. meterValues.OneOrMany().Select(Read).OrderBy(reading => reading.Stamp)];

    private static MeterSample Read(JsonElement meterValue)
    {
        List<Sample> samples = [.. meterValue.Field("sampledValue").OneOrMany().Select(Sample.Read).OfType<Sample>()];
        var registers = Of(samples, Register).ToLookup(sample => sample.IsBegin);
        var currents = Of(samples, "Current.Import");
        return new(meterValue.Field("timestamp").Time())
        {
            RegisterWh = Total([.. registers[false]]),
            BeginWh = Total([.. registers[true]]),
            PowerW = Total(Of(samples, "Power.Active.Import")),
            PhaseAmps = ByPhase(currents) is { Count: > 0 } lines ? lines : OnNeutral(currents),
            Amps = currents.FindLast(sample => sample.Phase is null)?.Value,

            // A charger that cannot ask the car often reports 0.
            SocPercent = samples.FindLast(sample => sample is { Measurand: "SoC", Value: > 0 and <= 100 })?.Value,
        };
    }

    // The inlet may be measured too, and at a shared station that includes the other car.
    private static List<Sample> Of(List<Sample> samples, string measurand)
    {
        var all = samples.FindAll(sample => sample.Measurand == measurand);
        return all.Exists(sample => sample.IsAtOutlet) ? all.FindAll(sample => sample.IsAtOutlet) : all;
    }

    private static double? Total(List<Sample> samples) =>
        samples.FindLast(sample => sample.Phase is null)?.Value
        ?? (
            ByPhase(samples) is { Count: > 0 } phases
                ? phases.Sum()
                : samples.FindLast(sample => sample.Phase == "N")?.Value
        );

    private static List<double> ByPhase(List<Sample> samples) =>
        [
            .. samples
                .Where(sample => sample.Phase is "L1" or "L2" or "L3")
                .GroupBy(sample => sample.Phase, (_, same) => same.Last().Value),
        ];

    // A balanced load leaves the neutral idle, so a current there alone is that of a single phase.
    private static List<double> OnNeutral(List<Sample> currents)
    {
        var isNeutralOnly = currents.Count > 0 && currents.TrueForAll(sample => sample.Phase == "N");
        return isNeutralOnly && currents[^1].Value > 1 ? [currents[^1].Value] : [];
    }

    private sealed record Sample(string Measurand, string? Phase, double Value, bool IsAtOutlet, bool IsBegin)
    {
        public static Sample? Read(JsonElement sample)
        {
            var unit = sample.Field("unit").Text() ?? sample.Field("unitOfMeasure").Field("unit").Text();
            var exponent =
                (sample.Field("unitOfMeasure").Field("multiplier").WholeNumber() ?? 0)
                + (unit is ['k' or 'K', _, ..] ? 3.0 : 0);
            var value = sample.Field("value").Number() * Math.Pow(10, exponent);
            if (value is not (>= 0 and < 1e15) || sample.Field("format").Text() == "SignedData")
            {
                return null;
            }

            return new(
                sample.Field("measurand").Text() ?? Register,
                sample.Field("phase").Text()?.Replace("-N", "", StringComparison.Ordinal),
                Math.Round(value.Value, 3),
                sample.Field("location").Text() is null or "Outlet",
                sample.Field("context").Text() == "Transaction.Begin"
            );
        }
    }
}
