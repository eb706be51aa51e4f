using System.Text.Json;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>OCPP 2.0.1's <c>NotifyEVChargingNeeds</c>: what a car says of itself over ISO 15118.</summary>
internal static class EvChargingNeeds
{
    private const double LargestBatteryWh = 2e6;

    public static object Apply(TransactionLog transactions, JsonElement payload)
    {
        var row = transactions.LiveOn(Dialect.ConnectorOf(payload.Field("evseId")));
        if (row is null || row.Announcements == 0)
        {
            return new { status = "Rejected" };
        }

        var needs = payload.Field("chargingNeeds");
        var transfer = needs.Field("requestedEnergyTransfer").Text();
        var isDirectCurrent = transfer == "DC";
        var car = needs.Field(isDirectCurrent ? "dcChargingParameters" : "acChargingParameters");
        var phases = PhasesOf(transfer, transactions.Charger.Phases);
        var maxAmps = Positive(car, "evMaxCurrent");
        var maxWatts = isDirectCurrent
            ? Positive(car, "evMaxPower") ?? (maxAmps * Positive(car, "evMaxVoltage"))
            : maxAmps * (double)transactions.Settings.Volts * phases;
        var maxPeriods = payload.Field("maxScheduleTuples").WholeNumber();
        var limits = new CarNeeds(
            transactions.Now,
            isDirectCurrent,
            MaxPeriods: maxPeriods > 0 ? maxPeriods : null,
            MinAmps: Within(Positive(car, "evMinCurrent"), 0, 80),
            MaxKw: maxWatts is >= 1 and < 1e9 ? maxWatts / 1000 : null
        );
        var energyWh = Within(car.Field("energyAmount").Number() ?? EnergyToFullWh(car), 0, LargestBatteryWh);
        var socPercent = Within(car.Field("stateOfCharge").Number(), 0, 100);
        transactions.Cars.UsePhases(row, phases);
        transactions.Cars.RecordNeeds(row, limits, energyWh, needs.Field("departureTime").Time(), socPercent);
        return new { status = "Accepted" };
    }

    // A three-phase car at a one-phase charger still gets one phase.
    private static int? PhasesOf(string? transfer, int? wired)
    {
        int? phases = transfer switch
        {
            "AC_single_phase" => 1,
            "AC_two_phase" => 2,
            "AC_three_phase" => 3,
            _ => null,
        };
        return phases > wired ? wired : phases;
    }

    private static double? EnergyToFullWh(JsonElement car)
    {
        if (car.Field("stateOfCharge").Number() is not { } socPercent)
        {
            return null;
        }

        var missingPercent = Math.Max(0, (Positive(car, "fullSoC") ?? 100) - socPercent);
        return Positive(car, "evEnergyCapacity") * missingPercent / 100;
    }

    private static double? Positive(JsonElement car, string name) =>
        Within(car.Field(name).Number(), double.Epsilon, double.MaxValue);

    private static double? Within(double? value, double least, double most) =>
        value >= least && value <= most ? value : null;
}
