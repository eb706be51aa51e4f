using System.Linq.Expressions;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Ingest;

/// <summary>
/// The values that session messages state, of which the newest wins. One line here reads, checks and merges a field
/// for every session message whose contract has a property of that name.
/// </summary>
internal static class SessionFields
{
    private static readonly SessionField[] All =
    [
        Kwh("deliveredKwh", record => record.Delivered, Tie.Higher),
        Kw("powerKw", record => record.MeasuredPower, Tie.Higher),
        Time("departure", record => record.Departure, Tie.Lower),
        Kw("maxPowerKw", record => record.MaxPower, Tie.Lower),
        Kwh("minEnergyKwh", record => record.MinEnergy, Tie.Higher),
        Kwh("maxEnergyKwh", record => record.MaxEnergy, Tie.Lower),
        Kw("minPowerKw", record => record.MinPower, Tie.Higher),
        Flag("neverPause", record => record.NeverPause, Tie.Higher),
        Kw("initialKw", record => record.InitialPower, Tie.Higher),
        Flag("confirmsSetpoints", record => record.ConfirmsSetpoints, Tie.Higher),
        WholeNumber("priority", record => record.Priority, Tie.Lower, -StatedLimits.Priority, StatedLimits.Priority),
        Flag("chargeNow", record => record.ChargeNow, Tie.Higher),
        Id("driverId", record => record.DriverId, Tie.Lower),
        Number("socPercent", record => record.SocPercent, Tie.Lower, 0, 100),
    ];

    private static readonly Dictionary<Type, SessionField.Binding[]> ByMessage = new()
    {
        [typeof(SessionStarted)] = BindAll(typeof(SessionStarted)),
        [typeof(SessionUpdated)] = BindAll(typeof(SessionUpdated)),
        [typeof(SessionEnded)] = BindAll(typeof(SessionEnded)),
    };

    /// <summary>Fills the optional fields of a message that was just made from the same JSON.</summary>
    public static TMessage ReadInto<TMessage>(TMessage message, JsonFields json)
        where TMessage : InboundMessage
    {
        foreach (var field in ByMessage[typeof(TMessage)])
        {
            field.Read(message, json);
        }

        return message;
    }

    public static void Check(InboundMessage message, FieldChecks check)
    {
        foreach (var field in ByMessage[message.GetType()])
        {
            field.Check(message, check);
        }
    }

    /// <summary>A copy of the record, with each value of the message that is newer than the one held.</summary>
    public static SessionRecord Merge(SessionRecord record, InboundMessage message, DateTimeOffset at)
    {
        var merged = record with { };
        foreach (var field in ByMessage[message.GetType()])
        {
            field.Merge(message, merged, at);
        }

        return merged;
    }

    private static SessionField.Binding[] BindAll(Type message) =>
        [.. All.Select(field => field.BindTo(message)).OfType<SessionField.Binding>()];

    private static SessionField<double?, Power?> Kw(
        string name,
        Expression<Func<SessionRecord, Power?>> stored,
        Tie tie
    ) =>
        new(name, stored, tie)
        {
            Read = json => json.OptionalNumber(name),
            Check = (check, value) => check.Between(name, value, 0, StatedLimits.CarKw),
            ToStored = Records.Kw,
        };

    private static SessionField<double?, Energy?> Kwh(
        string name,
        Expression<Func<SessionRecord, Energy?>> stored,
        Tie tie
    ) =>
        new(name, stored, tie)
        {
            Read = json => json.OptionalNumber(name),
            Check = (check, value) => check.Between(name, value, 0, StatedLimits.CarKwh),
            ToStored = Records.Kwh,
        };

    private static SessionField<double?, double?> Number(
        string name,
        Expression<Func<SessionRecord, double?>> stored,
        Tie tie,
        double least,
        double most
    ) =>
        new(name, stored, tie)
        {
            Read = json => json.OptionalNumber(name),
            Check = (check, value) => check.Between(name, value, least, most),

            // Adding zero turns -0 into 0, which SQLite would do and PostgreSQL would not.
            ToStored = value => value + 0.0,
        };

    private static SessionField<int?, int?> WholeNumber(
        string name,
        Expression<Func<SessionRecord, int?>> stored,
        Tie tie,
        double least,
        double most
    ) =>
        new(name, stored, tie)
        {
            Read = json => json.OptionalInteger(name),
            Check = (check, value) => check.Between(name, value, least, most),
            ToStored = value => value,
        };

    private static SessionField<DateTimeOffset?, DateTimeOffset?> Time(
        string name,
        Expression<Func<SessionRecord, DateTimeOffset?>> stored,
        Tie tie
    ) =>
        new(name, stored, tie)
        {
            Read = json => json.OptionalTime(name),
            Check = (check, value) => check.Time(name, value),
            ToStored = Records.Time,
        };

    private static SessionField<bool?, bool?> Flag(
        string name,
        Expression<Func<SessionRecord, bool?>> stored,
        Tie tie
    ) => new(name, stored, tie) { Read = json => json.OptionalFlag(name), ToStored = value => value };

    private static SessionField<string?, string?> Id(
        string name,
        Expression<Func<SessionRecord, string?>> stored,
        Tie tie
    ) =>
        new(name, stored, tie)
        {
            Read = json => json.OptionalText(name),
            Check = (check, value) => check.OptionalId(name, value),
            ToStored = Records.NullIfEmpty,
            Order = StringComparer.Ordinal,
        };
}
