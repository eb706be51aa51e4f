using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Relay;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// Compares readings with the current that the car's profile offered, and corrects the session by what
/// <see cref="PowerPerAmpere"/> learns from that.
/// </summary>
internal sealed class OfferedCurrents(TransactionLog log)
{
    // Stamps are whole seconds, and a car takes a moment to follow each change of its offer.
    private static readonly TimeSpan ShortestSteadyMean = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan ShortestMixedMean = TimeSpan.FromMinutes(3);

    /// <param name="measuredAmps">At a DC charger, the current that was measured with the power.</param>
    public void ComparePower(TransactionRow row, double watts, double? measuredAmps, DateTimeOffset at)
    {
        Keep(row, StateOf(row) with { MeanFrom = null });
        var from = at - Meters.Reaction;
        if (OfferedSince(row, from) is not { } followed || !Offer.Between(followed, from, at + Times.Second).IsSteady)
        {
            return;
        }

        var amps = AmpsFor(row, followed.At(at));
        var isHeldBackByCar = log.SupplyOf(row).Phases is null && measuredAmps < amps && measuredAmps > 1;
        var isFirst = StateOf(row).WattsPerAmp is null;
        Learn(row, watts, isFirst && isHeldBackByCar ? measuredAmps.GetValueOrDefault() : amps);
    }

    /// <summary>A mean starts only at a reading that found the car drawing, or its waking would count too.</summary>
    public void CompareEnergy(TransactionRow row, bool hasRisen, DateTimeOffset at)
    {
        var state = StateOf(row);
        var here = new RegisterValue(row.Meter.DeliveredWh, at);
        if (state.MeanFrom is not { } from || OfferedSince(row, from.At - Meters.Reaction) is not { } followed)
        {
            Keep(row, state with { MeanFrom = hasRisen ? here : null });
            return;
        }

        var rise = new EnergyRise(ReadingOf(from), ReadingOf(here));
        var offer = Offer.Between(followed, from.At - Meters.Reaction, at);
        var isFine = rise.Resolution < Energy.FromKilowattHours(0.1);
        if (offer.Least == Power.Zero || (isFine && !hasRisen))
        {
            Keep(row, state with { MeanFrom = hasRisen ? here : null });
            return;
        }

        var isLongEnough = rise.Elapsed >= (offer.IsSteady ? ShortestSteadyMean : ShortestMixedMean);
        if (!isLongEnough || rise.Amount.Millijoules < 10 * rise.Resolution.Millijoules)
        {
            return;
        }

        var periods = followed.Between(from.At, at).Periods;
        var meanAmps = periods.Sum(period => AmpsFor(row, period.Power) * ((period.End - period.Start) / rise.Elapsed));
        Keep(row, state with { MeanFrom = here });
        Learn(row, rise.Mean.Kilowatts * 1000, meanAmps);
    }

    private static ConversionState StateOf(TransactionRow row) => row.Meter.Conversion ?? new();

    private static void Keep(TransactionRow row, ConversionState state) =>
        row.Meter = row.Meter with { Conversion = state };

    private static Reading<Energy> ReadingOf(RegisterValue value) =>
        new(value.At, Energy.FromKilowattHours(value.Wh / 1000));

    /// <summary>The setpoints in force, or null if it is not sure which currents they stood for since a time.</summary>
    private Schedule? OfferedSince(TransactionRow row, DateTimeOffset time)
    {
        var isSameConversion = !(time < StateOf(row).ChangedAt);
        var delivery = log.StoredSessions.GetValueOrDefault(row.SessionId)?.Delivery;
        var isUnanswered = delivery is { AwaitsAnswer: true } && delivery.IssuedAt < log.Now - Meters.Reaction;
        var followed = isSameConversion && !isUnanswered ? delivery?.Followed : null;
        return followed is { } offered && WasLoweredByBackOffice(row, offered, time) ? null : followed;
    }

    private bool WasLoweredByBackOffice(TransactionRow row, Schedule followed, DateTimeOffset since)
    {
        if (log.Station.HeldProfiles is not { } held)
        {
            return false;
        }

        var lowestKw = BackOfficeLimits.Of(held, log.Charger.Upstream).LowestKw(row, log.SupplyOf(row), since, log.Now);
        return since < held.ChangedAt || lowestKw < Offer.Between(followed, since, log.Now).Most.Kilowatts;
    }

    private double AmpsFor(TransactionRow row, Power offer)
    {
        var format = ProfileFormat.Of(log.Charger.ChargerId, log.SupplyOf(row), new(), null, log.Settings);
        return (double)(format with { Unit = RateUnit.A }).LimitFor(offer);
    }

    private void Learn(TransactionRow row, double watts, double amps)
    {
        if (amps <= 0 || Meters.IsIdle(Power.FromKilowatts(watts / 1000)))
        {
            return;
        }

        var before = log.SupplyOf(row);
        var sample = new CurrentSample(amps, watts / amps);
        var mostPhases = Math.Max(ElectricalSupply.WiredPhases(log.Charger, log.Settings), row.Phases ?? 1);
        var learnt = PowerPerAmpere.Learn(StateOf(row), sample, before, (double)log.Settings.Volts, mostPhases);
        Keep(row, StateOf(row) with { WattsPerAmp = learnt, LastSample = sample });
        if (log.SupplyOf(row) != before)
        {
            Keep(row, StateOf(row) with { ChangedAt = log.Now });
            log.Sessions.CorrectStart(row);
        }
    }
}
