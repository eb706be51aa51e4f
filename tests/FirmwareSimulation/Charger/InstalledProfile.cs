using System.Text.Json.Nodes;

namespace Aggregator.FirmwareSimulation;

public enum Purpose
{
    Maximum,
    Default,
    Transaction,
}

public enum ProfileKind
{
    Absolute,
    Relative,
    Recurring,
}

public readonly record struct SchedulePeriod(int StartSeconds, double Limit, int Phases = 3);

/// <summary>A charging profile as a charger holds it. It shares no code with the gateway's profiles.</summary>
public sealed record InstalledProfile(int Id, Purpose Purpose, int StackLevel, SchedulePeriod[] Periods)
{
    // MicroOcpp's MIN_TIME. It takes an earlier start for none.
    private static readonly DateTimeOffset EarliestStart = new(2010, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public int Connector { get; init; }

    public ProfileKind Kind { get; init; }

    public bool IsInWatts { get; init; }

    public string? TransactionId { get; init; }

    public DateTimeOffset? Start { get; init; }

    public int? DurationSeconds { get; init; }

    public TimeSpan Recurrence { get; init; } = TimeSpan.FromDays(1);

    public DateTimeOffset? ValidFrom { get; init; }

    public DateTimeOffset? ValidTo { get; init; }

    /// <summary>Reads the payload of <c>SetChargingProfile</c>, in either version.</summary>
    public static InstalledProfile Read(JsonNode payload)
    {
        var profile = payload["csChargingProfiles"] ?? payload["chargingProfile"];
        var schedule = profile["chargingSchedule"] is JsonArray several ? several[0] : profile["chargingSchedule"];
        var periods = schedule["chargingSchedulePeriod"].AsArray().Select(ReadPeriod);
        var id = (int)(profile["chargingProfileId"] ?? profile["id"]);
        return new(id, PurposeOf(profile["chargingProfilePurpose"]).Value, (int)profile["stackLevel"], [.. periods])
        {
            Connector = (int)(payload["connectorId"] ?? payload["evseId"]),
            Kind = Enum.Parse<ProfileKind>((string)profile["chargingProfileKind"]),
            IsInWatts = (string)schedule["chargingRateUnit"] == "W",
            TransactionId = profile["transactionId"]?.ToString(),
            Start = (DateTimeOffset?)schedule["startSchedule"],
            DurationSeconds = (int?)schedule["duration"],
            Recurrence = TimeSpan.FromDays((string)profile["recurrencyKind"] == "Weekly" ? 7 : 1),
            ValidFrom = (DateTimeOffset?)profile["validFrom"],
            ValidTo = (DateTimeOffset?)profile["validTo"],
        };
    }

    public static Purpose? PurposeOf(JsonNode? name) =>
        (string)name switch
        {
            null => null,
            "TxProfile" => Purpose.Transaction,
            "TxDefaultProfile" => Purpose.Default,
            "ChargePointMaxProfile" or "ChargingStationMaxProfile" => Purpose.Maximum,
            var other => throw new FormatException($"A back office may not use the purpose {other}."),
        };

    /// <summary>
    /// The limit at a time of the charger's clock, or null where the profile sets none. It follows
    /// <c>ChargingProfile::calculateLimit</c> and <c>ChargingSchedule::calculateLimit</c> of MicroOcpp.
    /// </summary>
    public ChargeRate? LimitAt(DateTimeOffset time, DateTimeOffset transactionStart)
    {
        if (time < ValidFrom || time > ValidTo)
        {
            return null;
        }

        var seconds = (time - ScheduleStart(time, transactionStart)).TotalSeconds;
        if (seconds >= DurationSeconds)
        {
            return null;
        }

        ChargeRate? limit = null;
        for (var index = 0; index < Periods.Length && Periods[index].StartSeconds <= seconds; index++)
        {
            var period = Periods[index];
            var rate = ChargeRate.Unlimited with { Phases = period.Phases };
            limit = IsInWatts ? rate with { Watts = period.Limit } : rate with { Amps = period.Limit };
        }

        return limit;
    }

    private static SchedulePeriod ReadPeriod(JsonNode period) =>
        new((int)period["startPeriod"], (double)period["limit"], (int?)period["numberPhases"] ?? 3);

    private DateTimeOffset ScheduleStart(DateTimeOffset time, DateTimeOffset transactionStart)
    {
        if (Kind == ProfileKind.Relative || Start is not { } start || start <= EarliestStart)
        {
            return transactionStart;
        }

        if (Kind == ProfileKind.Absolute)
        {
            return start;
        }

        // As libocpp's calculate_start, a schedule also recurs before its start. MicroOcpp's does not.
        return start + (Recurrence * Math.Floor((time - start) / Recurrence));
    }
}
