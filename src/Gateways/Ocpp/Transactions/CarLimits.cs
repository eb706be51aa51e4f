using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// Records what becomes known of the car in a transaction: the phases that it uses, and its charging needs.
/// </summary>
public sealed class CarLimits(TransactionLog log)
{
    /// <summary>The count only grows: a car that has used three phases may do so again at any moment.</summary>
    public void UsePhases(TransactionRow row, int? phases)
    {
        if (phases is null or < 1 or > 3 || phases <= row.Phases)
        {
            return;
        }

        var before = log.SupplyOf(row);
        row.Phases = phases;
        row.Meter = row.Meter with { Conversion = null };
        if (log.SupplyOf(row) != before)
        {
            log.Sessions.CorrectStart(row);
        }
    }

    /// <param name="energyWh">What the car still wants.</param>
    public void RecordNeeds(
        TransactionRow row,
        CarNeeds needs,
        double? energyWh,
        DateTimeOffset? departure,
        double? socPercent
    )
    {
        var before = log.SupplyOf(row);
        row.Needs = needs;
        var wasDirectCurrent = before.Phases is null;
        if (needs.IsDirectCurrent != wasDirectCurrent)
        {
            row.Meter = row.Meter with { Conversion = null };
        }

        if (log.SupplyOf(row) != before)
        {
            log.Sessions.CorrectStart(row);
        }

        log.ReviewProfiles();
        var totalKwh = (row.Meter.DeliveredWh + energyWh) / 1000;
        var leavesAt = departure > log.Now && departure < log.Now + TransactionLog.LongestOffline ? departure : null;
        if (totalKwh is null && leavesAt is null && socPercent is null)
        {
            return;
        }

        log.Sessions.AnnounceUpdate(row, log.Now, message =>
            message with
            {
                MinEnergyKwh = totalKwh,
                MaxEnergyKwh = totalKwh,
                Departure = leavesAt,
                SocPercent = socPercent,
            }
        );
    }
}
