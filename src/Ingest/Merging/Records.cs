using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Ingest;

/// <summary>A valid message in the form in which it is stored, with its defaults filled in.</summary>
public static class Records
{
    private const string DefaultName = "default";
    private const string DefaultCurrency = "EUR";

    public static FeederRecord Of(FeederRegistered feeder) =>
        new(
            feeder.FeederId,
            NullIfEmpty(feeder.ParentId),
            Kw(feeder.MaxKw),
            Kw(feeder.MinKw),
            NullIfEmpty(feeder.Zone) ?? DefaultName,
            Time(feeder.OccurredAt)
        );

    public static ChargerRecord Of(ChargerRegistered charger) =>
        new(
            charger.ChargerId,
            charger.FeederId,
            Power.FromKilowatts(charger.MaxPowerKw),
            charger.Phases,
            Kw(charger.FallbackKw) ?? Power.Zero,
            Time(charger.OccurredAt)
        )
        {
            Upstream = NullIfEmpty(charger.Upstream),
        };

    /// <summary>Holds a retirement that has overtaken the registration.</summary>
    public static FeederRecord UnregisteredFeeder(string feederId) =>
        new(feederId, ParentId: null, MaxRating: null, MinRating: null, DefaultName, Retirement.NeverRegistered);

    /// <inheritdoc cref="UnregisteredFeeder"/>
    public static ChargerRecord UnregisteredCharger(string chargerId) =>
        new(chargerId, FeederId: "", Power.Zero, Phases: null, Power.Zero, Retirement.NeverRegistered);

    public static LimitRecord Of(FeederLimitUpdated limit) =>
        new(
            limit.FeederId,
            NullIfEmpty(limit.LimitId) ?? DefaultName,
            [.. limit.Periods.Select(period => period with { Start = Time(period.Start), End = Time(period.End) })],
            Time(limit.OccurredAt)
        );

    public static PreferenceRecord Of(PreferencesUpdated preferences)
    {
        var key = NullIfEmpty(preferences.DriverId) is { } driverId
            ? PreferenceKey.OfDriver(driverId)
            : PreferenceKey.OfCharger(preferences.ChargerId ?? "");
        return new(key.Owner, key.OwnerId, Time(preferences.OccurredAt))
        {
            ReadyBy = preferences.ReadyBy == new WeeklyTimes() ? null : preferences.ReadyBy,
            MinEnergy = Kwh(preferences.MinEnergyKwh),
            Priority = preferences.Priority,
            NeverPause = preferences.NeverPause,
        };
    }

    /// <summary>The periods of a base load, of prices or of a position, in order. Other messages have none.</summary>
    public static SeriesPeriod[] PeriodsOf(InboundMessage message)
    {
        var periods = message switch
        {
            BaseLoadUpdated load => load.Periods.Select(period =>
                Period(SeriesKind.BaseLoad, load.FeederId, period.Start, period.End, period.LoadKw)
            ),
            PositionAwarded held => held.Periods.Select(period =>
                Period(SeriesKind.Position, held.Zone, period.Start, period.End, period.PowerKw)
            ),
            PricesPublished prices => prices
                .Periods.Select(period =>
                    Period(SeriesKind.Price, prices.Zone, period.Start, period.End, period.PricePerMwh)
                )
                .Select(period => period with { Currency = NullIfEmpty(prices.Currency) ?? DefaultCurrency }),
            _ => [],
        };
        return [.. periods.Where(period => period.End > period.Start).OrderBy(period => period.Start)];

        // Adding zero turns -0 into 0, which SQLite would do and PostgreSQL would not.
        SeriesPeriod Period(SeriesKind kind, string? ownerId, DateTimeOffset start, DateTimeOffset end, double value)
        {
            var owner = NullIfEmpty(ownerId) ?? DefaultName;
            return new(kind, owner, Time(start), Time(end), value + 0.0, Time(message.OccurredAt));
        }
    }

    public static string? SessionIdOf(InboundMessage message) =>
        message switch
        {
            SessionStarted start => start.SessionId,
            SessionUpdated update => update.SessionId,
            SessionEnded end => end.SessionId,
            SetpointConfirmed confirmation => confirmation.SessionId,
            _ => null,
        };

    /// <summary>
    /// In UTC and whole microseconds, as PostgreSQL keeps it. Otherwise a repeat would look newer than its stored self.
    /// </summary>
    public static DateTimeOffset Time(DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % TimeSpan.TicksPerMicrosecond), TimeSpan.Zero);

    public static DateTimeOffset? Time(DateTimeOffset? time) => time is { } given ? Time(given) : null;

    public static Power? Kw(double? kilowatts) => kilowatts is { } given ? Power.FromKilowatts(given) : null;

    public static Energy? Kwh(double? kilowattHours) =>
        kilowattHours is { } given ? Energy.FromKilowattHours(given) : null;

    public static string? NullIfEmpty(string? text) => string.IsNullOrEmpty(text) ? null : text;
}
