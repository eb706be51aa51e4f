using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>What makes a message impossible. No rule looks at other messages, so none depends on their order.</summary>
public static class MessageRules
{
    public static readonly string TooManyPeriods = $"must not hold more than {StatedLimits.Periods} periods";

    public static IReadOnlyList<FieldError> Check(InboundMessage message, DateTimeOffset now)
    {
        var errors = new FieldErrors();
        Check(message, new("", errors), now);
        return errors.Errors;
    }

    public static void Check(InboundMessage message, FieldChecks check, DateTimeOffset now)
    {
        check.Time("occurredAt", message.OccurredAt);
        var lead = message is SessionStarted or SessionUpdated or SessionEnded
            ? StatedLimits.ArrivalLead
            : StatedLimits.ClockLead;
        if (message.OccurredAt > now + lead)
        {
            check.Fail("occurredAt", $"is more than {lead.TotalHours} hours ahead of the service's clock");
        }

        switch (message)
        {
            case FeederRegistered feeder:
                CheckFeeder(check, feeder);
                break;
            case FeederLimitUpdated limit:
                CheckLimit(check, limit);
                break;
            case BaseLoadUpdated load:
                CheckBaseLoad(check, load);
                break;
            case PricesPublished prices:
                CheckPrices(check, prices);
                break;
            case PositionAwarded position:
                CheckPosition(check, position);
                break;
            case ChargerRegistered charger:
                CheckCharger(check, charger);
                break;
            case FeederRetired feeder:
                check.Id("feederId", feeder.FeederId);
                break;
            case ChargerRetired charger:
                check.Id("chargerId", charger.ChargerId);
                break;
            case SessionStarted start:
                CheckStart(check, start);
                break;
            case SessionUpdated update:
                CheckUpdate(check, update);
                break;
            case PreferencesUpdated preferences:
                CheckPreferences(check, preferences);
                break;
            case SessionEnded end:
                CheckEnd(check, end);
                break;
            case SetpointConfirmed confirmation:
                CheckConfirmation(check, confirmation);
                break;
            default:
                throw new ArgumentException($"{message.GetType()} is not a message of the service.", nameof(message));
        }
    }

    private static void CheckFeeder(FieldChecks check, FeederRegistered feeder)
    {
        check.Id("feederId", feeder.FeederId);
        check.OptionalId("parentId", feeder.ParentId);
        check.OptionalId("zone", feeder.Zone);
        CheckBounds(check, feeder.MaxKw, feeder.MinKw);
    }

    private static void CheckBaseLoad(FieldChecks check, BaseLoadUpdated load)
    {
        check.Id("feederId", load.FeederId);
        var periods = load.Periods.Select(period => new SeriesValue(period.Start, period.End, period.LoadKw));
        CheckSeries(check, [.. periods], "loadKw", StatedLimits.FeederKw);
    }

    private static void CheckPrices(FieldChecks check, PricesPublished prices)
    {
        check.OptionalId("zone", prices.Zone);
        check.OptionalId("currency", prices.Currency);
        var periods = prices.Periods.Select(period => new SeriesValue(period.Start, period.End, period.PricePerMwh));
        CheckSeries(check, [.. periods], "pricePerMwh", StatedLimits.PricePerMwh);
    }

    private static void CheckPosition(FieldChecks check, PositionAwarded position)
    {
        check.OptionalId("zone", position.Zone);
        var periods = position.Periods.Select(period => new SeriesValue(period.Start, period.End, period.PowerKw));
        CheckSeries(check, [.. periods], "powerKw", StatedLimits.FeederKw);
    }

    private static void CheckEnd(FieldChecks check, SessionEnded end)
    {
        check.Id("sessionId", end.SessionId);
        SessionFields.Check(end, check);
    }

    private static void CheckConfirmation(FieldChecks check, SetpointConfirmed confirmation)
    {
        check.Id("sessionId", confirmation.SessionId);
        check.Between("revision", confirmation.Revision, 1, 1e15);
    }

    private static void CheckCharger(FieldChecks check, ChargerRegistered charger)
    {
        check.Id("chargerId", charger.ChargerId);
        check.Id("feederId", charger.FeederId);
        check.OptionalId("upstream", charger.Upstream);
        check.Between("maxPowerKw", charger.MaxPowerKw, 0, StatedLimits.CarKw);
        check.Between("phases", charger.Phases, 1, 3);
        check.Between("fallbackKw", charger.FallbackKw, 0, StatedLimits.CarKw);
        check.Against("fallbackKw", charger.FallbackKw > charger.MaxPowerKw, "must not be above", "maxPowerKw");
    }

    private static void CheckStart(FieldChecks check, SessionStarted start)
    {
        check.Id("sessionId", start.SessionId);
        check.Id("chargerId", start.ChargerId);
        check.Id("feederId", start.FeederId);
        SessionFields.Check(start, check);
        CheckEnergyOrder(check, start.MinEnergyKwh, start.MaxEnergyKwh);

        var leavesFirst = start.Departure <= start.OccurredAt;
        check.Against("departure", leavesFirst, "must be after the arrival, which is", "occurredAt");
        check.Against("minPowerKw", start.MinPowerKw > start.MaxPowerKw, "must not be above", "maxPowerKw");
    }

    private static void CheckUpdate(FieldChecks check, SessionUpdated update)
    {
        check.Id("sessionId", update.SessionId);
        SessionFields.Check(update, check);
        CheckEnergyOrder(check, update.MinEnergyKwh, update.MaxEnergyKwh);
    }

    private static void CheckEnergyOrder(FieldChecks check, double? minEnergyKwh, double? maxEnergyKwh) =>
        check.Against("maxEnergyKwh", maxEnergyKwh < minEnergyKwh, "must not be below", "minEnergyKwh");

    private static void CheckPreferences(FieldChecks check, PreferencesUpdated preferences)
    {
        check.OptionalId("chargerId", preferences.ChargerId);
        check.OptionalId("driverId", preferences.DriverId);
        check.Between("priority", preferences.Priority, -StatedLimits.Priority, StatedLimits.Priority);
        check.Between("minEnergyKwh", preferences.MinEnergyKwh, 0, StatedLimits.CarKwh);

        var hasCharger = !string.IsNullOrEmpty(preferences.ChargerId);
        var hasDriver = !string.IsNullOrEmpty(preferences.DriverId);
        check.Against("chargerId", !hasCharger && !hasDriver, "is required, or else", "driverId");
        check.Against("chargerId", hasCharger && hasDriver, "must not be given together with", "driverId");
    }

    private static void CheckLimit(FieldChecks check, FeederLimitUpdated limit)
    {
        check.Id("feederId", limit.FeederId);
        check.OptionalId("limitId", limit.LimitId);
        CheckCount(check, limit.Periods.Count);
        foreach (var (index, period) in limit.Periods.Index())
        {
            var item = check.Item("periods", index);
            CheckSpan(item, period.Start, period.End);
            CheckBounds(item, period.MaxKw, period.MinKw);
        }
    }

    private static void CheckBounds(FieldChecks check, double? maxKw, double? minKw)
    {
        check.Between("maxKw", maxKw, 0, StatedLimits.FeederKw);
        check.Between("minKw", minKw, -StatedLimits.FeederKw, StatedLimits.FeederKw);
    }

    private static void CheckSeries(FieldChecks check, SeriesValue[] periods, string field, double most)
    {
        CheckCount(check, periods.Length);
        var latestEnd = DateTimeOffset.MinValue;
        var latest = 0;
        foreach (var (index, period) in periods.Index().OrderBy(entry => entry.Item.Start))
        {
            var item = check.Item("periods", index);
            CheckSpan(item, period.Start, period.End);
            item.Between(field, period.Value, -most, most);
            if (period.Start < latestEnd)
            {
                item.Fail("start", $"overlaps periods[{latest}]");
            }

            if (period.End > latestEnd && period.Start >= StatedLimits.EarliestTime)
            {
                latestEnd = period.End;
                latest = index;
            }
        }
    }

    private static void CheckSpan(FieldChecks check, DateTimeOffset start, DateTimeOffset? end)
    {
        check.Time("start", start);
        check.Time("end", end);
        check.Against("end", end <= start, "must be after", "start");
    }

    private static void CheckCount(FieldChecks check, int periods)
    {
        if (periods > StatedLimits.Periods)
        {
            check.Fail("periods", TooManyPeriods);
        }
    }

    private readonly record struct SeriesValue(DateTimeOffset Start, DateTimeOffset End, double Value);
}
