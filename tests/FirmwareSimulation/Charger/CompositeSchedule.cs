namespace Aggregator.FirmwareSimulation;

/// <summary>
/// All the profiles of a charger with one connector, and their composite schedule. The comments name the functions of
/// MicroOcpp (matth-x/MicroOcpp) and libocpp (EVerest/libocpp) that each rule was checked against.
/// </summary>
public sealed class CompositeSchedule(ChargerModel model)
{
    public const int MaxStackLevel = 8;
    public const int MaxPeriods = 24;

    // Highest precedence first.
    private List<InstalledProfile> _profiles = [];

    /// <summary>
    /// The limit of a running transaction, as MicroOcpp's <c>SmartChargingConnector::calculateLimit</c> finds it. Of
    /// each purpose the highest stack level that sets a limit counts, and the connector's defaults go before the
    /// station's. A transaction's profile replaces the default, and the station's maximum caps either.
    /// </summary>
    /// <param name="time">By the charger's clock, as is the transaction's start.</param>
    public ChargeRate LimitAt(DateTimeOffset time, DateTimeOffset transactionStart)
    {
        if (model.Has(Habits.IgnoresLimits))
        {
            return ChargeRate.Unlimited;
        }

        var forCar = Highest(Purpose.Transaction) ?? Highest(Purpose.Default) ?? ChargeRate.Unlimited;
        return forCar.Min(Highest(Purpose.Maximum) ?? ChargeRate.Unlimited);

        ChargeRate? Highest(Purpose purpose)
        {
            foreach (var profile in _profiles)
            {
                if (
                    profile.Purpose == purpose
                    && Follows(profile)
                    && profile.LimitAt(time, transactionStart) is { } rate
                )
                {
                    return rate;
                }
            }

            return null;
        }
    }

    /// <summary>
    /// Installs a profile, unless it is refused. As in MicroOcpp's <c>setChargingProfile</c>, it replaces the one with
    /// its id, and the one in its place.
    /// </summary>
    /// <param name="transactionId">That of the running transaction, if there is one.</param>
    public bool TrySet(InstalledProfile profile, string? transactionId)
    {
        if (!IsScheduleValid(profile) || !IsPurposeValid(profile, transactionId) || Conflicts(profile))
        {
            return false;
        }

        _profiles =
        [
            .. _profiles
                .Where(held => held.Id != profile.Id && !HaveSamePlace(held, profile))
                .Append(profile)
                .OrderByDescending(held => (held.Connector, held.StackLevel)),
        ];
        return true;
    }

    /// <summary>Removes the profiles that match all that is given, and says whether there were any.</summary>
    public bool Clear(int? id = null, int? connector = null, Purpose? purpose = null, int? stackLevel = null) =>
        _profiles.RemoveAll(held =>
            held.Id == (id ?? held.Id)
            && held.Connector == (connector ?? held.Connector)
            && held.Purpose == (purpose ?? held.Purpose)
            && held.StackLevel == (stackLevel ?? held.StackLevel)
        ) > 0;

    private static bool HaveSamePlace(InstalledProfile one, InstalledProfile other) =>
        (one.Purpose, one.Connector, one.StackLevel) == (other.Purpose, other.Connector, other.StackLevel);

    // As libocpp's validate_profile.
    private static bool IsPurposeValid(InstalledProfile profile, string? transactionId) =>
        profile.Purpose switch
        {
            Purpose.Maximum => profile.Connector == 0 && profile.Kind != ProfileKind.Relative,
            Purpose.Default => profile.Connector is 0 or 1,
            _ => profile.Connector == 1
                && transactionId is not null
                && transactionId == (profile.TransactionId ?? transactionId),
        };

    // As libocpp's validate_profile, validate_schedule and calculate_profile_entry.
    private bool IsScheduleValid(InstalledProfile profile)
    {
        var starts = profile.Periods.Select(period => period.StartSeconds).ToList();
        var isRelative = profile.Kind == ProfileKind.Relative;
        var isStartValid = isRelative ? !(model.SpeaksOcpp201 && profile.Start is not null) : profile.Start is not null;
        return profile.StackLevel is >= 0 and <= MaxStackLevel
            && isStartValid
            && !(profile.IsInWatts && model.Has(Habits.AmperesOnly))
            && starts is [0, ..] and { Count: <= MaxPeriods }
            && starts.SequenceEqual(starts.Distinct().Order())
            && profile.Periods.All(period => period is { Limit: >= 0, Phases: >= 1 and <= 3 });
    }

    // In OCPP 2.0.1 a place that another id holds is refused: libocpp's TxProfileConflictingStackLevel.
    private bool Conflicts(InstalledProfile profile) =>
        _profiles.Exists(held =>
            held.Id == profile.Id
                ? model.Has(Habits.RefusesInstalledId)
                : model.SpeaksOcpp201 && HaveSamePlace(held, profile)
        );

    private bool Follows(InstalledProfile profile) =>
        !model.Has(Habits.RelativeOnly) || profile.Kind == ProfileKind.Relative || profile.Purpose == Purpose.Maximum;
}
