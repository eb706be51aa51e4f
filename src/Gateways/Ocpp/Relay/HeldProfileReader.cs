using System.Text.Json;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>Reads a back office's <c>TxProfile</c> or <c>TxDefaultProfile</c>, in either OCPP version.</summary>
internal static class HeldProfileReader
{
    private const int MostSteps = 1024;

    /// <summary>Null for one that a charger would have to reject.</summary>
    public static HeldProfile? Read(JsonElement profile, int? connector, DateTimeOffset now)
    {
        // OCPP 2.0.1 has a list, whose later schedules are only alternatives for a car to choose from.
        var schedule = profile.Field("chargingSchedule").OneOrMany().FirstOrDefault();
        var purpose = profile.Field("chargingProfilePurpose").Text();
        var unit = schedule.Field("chargingRateUnit").Text();
        var kind = profile.Field("chargingProfileKind").Text();
        TimeSpan? repeatsEvery = (kind, profile.Field("recurrencyKind").Text()) switch
        {
            ("Recurring", "Daily") => TimeSpan.FromDays(1),
            ("Recurring", "Weekly") => TimeSpan.FromDays(7),
            _ => null,
        };
        JsonElement[] times = [schedule.Field("startSchedule"), profile.Field("validFrom"), profile.Field("validTo")];
        var isWellFormed =
            purpose is "TxProfile" or "TxDefaultProfile"
            && unit is "A" or "W"
            && (kind is "Absolute" or "Relative" || repeatsEvery is not null)
            && times.All(time => !time.IsPresent() || time.Time() is not null);
        if (
            !isWellFormed
            || connector is not (>= 0 and <= TransactionLog.MaxConnectors)
            || (profile.Field("chargingProfileId").WholeNumber() ?? profile.Field("id").WholeNumber()) is not { } id
            || StepsOf(schedule) is not { } steps
        )
        {
            return null;
        }

        return new()
        {
            Id = id,
            IsDefault = purpose == "TxDefaultProfile",
            Connector = connector.Value,
            StackLevel = profile.Field("stackLevel").WholeNumber() ?? 0,
            ReceivedAt = now,
            Start = kind == "Relative" ? null : schedule.Field("startSchedule").Time(),
            RepeatsEvery = repeatsEvery,
            Duration = schedule.Field("duration").WholeNumber() is > 0 and int seconds
                ? TimeSpan.FromSeconds(seconds)
                : null,
            ValidFrom = profile.Field("validFrom").Time(),
            ValidTo = profile.Field("validTo").Time(),
            IsInAmps = unit == "A",
            Steps = steps,
        };
    }

    private static List<HeldStep>? StepsOf(JsonElement schedule)
    {
        List<HeldStep> steps = [];
        foreach (var period in schedule.Field("chargingSchedulePeriod").Items())
        {
            if (
                period.Field("startPeriod").WholeNumber() is not (>= 0 and int offset)
                || period.Field("limit").Number() is not (>= 0 and double limit)
                || offset <= steps.LastOrDefault()?.OffsetSeconds
            )
            {
                return null;
            }

            steps.Add(new(offset, limit, period.Field("numberPhases").WholeNumber()));
        }

        return steps.Count is > 0 and <= MostSteps ? steps : null;
    }
}
