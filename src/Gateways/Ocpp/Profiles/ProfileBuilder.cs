using Aggregator.Contracts;
using Aggregator.Flexibility;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>
/// Turns setpoints into profiles. Every rounding goes down, so at no instant does a profile allow more than its
/// setpoint.
/// </summary>
internal static class ProfileBuilder
{
    public static ChargingProfile Constant(
        ProfilePurpose purpose,
        ProfileFormat format,
        Power power,
        DateTimeOffset now,
        ClockLag lag = default
    ) => new(purpose, format, ProfileTiming.ConstantStart(lag, now), [new(0, format.LimitFor(power))]);

    /// <param name="defaultIsZero">
    /// The charger holds a default profile of 0, to which it drops when this one runs out.
    /// </param>
    /// <param name="timing">By default absolute, for a clock that is right.</param>
    public static ChargingProfile ForTransaction(
        IEnumerable<PowerKwPeriod> periods,
        ProfileFormat format,
        bool defaultIsZero,
        DateTimeOffset now,
        ProfileTiming? timing = null
    )
    {
        timing ??= ProfileTiming.Absolute(default, now);
        var steps = Steps(periods, format, timing.Origin, now);
        var profile = Fit(new(ProfilePurpose.Transaction, format, timing.Start, steps), timing.Origin, defaultIsZero);

        // Only the first step is sure to be in force, so the next is sent when its time has come.
        return timing.IsInDoubt && steps is [_, var next, ..]
            ? profile with
            {
                RefreshAt = timing.Origin.AddSeconds(next.Offset),
            }
            : profile;
    }

    // Cuts a profile down to the number of periods that the charger takes.
    private static ChargingProfile Fit(ChargingProfile profile, DateTimeOffset start, bool defaultIsZero)
    {
        var format = profile.Format;
        var steps = profile.Steps;
        if (steps.Count <= format.MaxPeriods)
        {
            return profile;
        }

        if (format.MaxPeriods == 1)
        {
            // There is no room for the closing zero, so the default profile has to stand in for it.
            var first = steps[0];
            var end = steps[1].Offset;
            return defaultIsZero
                ? profile with
                {
                    Steps = [first],
                    DurationSeconds = end,
                    RefreshAt = start.AddSeconds(end),
                }
                : profile with
                {
                    Steps = [new(0, 0)],
                };
        }

        var exact = Math.Max(1, format.MaxPeriods / 2);
        return profile with
        {
            Steps = MergeLaterSteps(steps, format.MaxPeriods, exact),
            RefreshAt = start.AddSeconds(steps[(exact + 1) / 2].Offset),
        };
    }

    // The steps end in a zero that runs on: after a profile that ran out, a charger would have no limit.
    private static List<ProfileStep> Steps(
        IEnumerable<PowerKwPeriod> periods,
        ProfileFormat format,
        DateTimeOffset start,
        DateTimeOffset now
    )
    {
        List<ProfileStep> steps = [new(0, 0)];
        foreach (var period in periods)
        {
            // Offsets are whole seconds, so a period shrinks to the seconds that it fills.
            var from = period.Start <= now ? 0 : (int)Math.Ceiling(OffsetOf(period.Start));
            var to = (int)OffsetOf(period.End);
            if (period.End > now && to > Math.Max(from, (int)OffsetOf(now)))
            {
                Set(steps, from, format.LimitFor(Power.FromKilowatts(period.PowerKw)));
                Set(steps, to, 0);
            }
        }

        return steps;

        double OffsetOf(DateTimeOffset time) => Math.Clamp((time - start).TotalSeconds, 0, int.MaxValue);
    }

    private static void Set(List<ProfileStep> steps, int offset, decimal limit)
    {
        if (steps[^1].Offset == offset)
        {
            steps.RemoveAt(steps.Count - 1);
        }

        if (steps.Count == 0 || steps[^1].Limit != limit)
        {
            steps.Add(new(offset, limit));
        }
    }

    // Keeps the first steps as they are. Among the rest it merges, at the lower of their limits, the neighbours that
    // lose least energy.
    private static List<ProfileStep> MergeLaterSteps(IReadOnlyList<ProfileStep> all, int most, int exact)
    {
        List<ProfileStep> steps = [.. all];
        while (steps.Count > most)
        {
            var cheapest = Enumerable.Range(exact, steps.Count - 1 - exact).MinBy(LossOfMerging);
            steps[cheapest] = steps[cheapest] with
            {
                Limit = Math.Min(steps[cheapest].Limit, steps[cheapest + 1].Limit),
            };
            steps.RemoveAt(cheapest + 1);
            steps = [.. steps.Where((step, index) => index == 0 || step.Limit != steps[index - 1].Limit)];
        }

        return steps;

        decimal LossOfMerging(int left)
        {
            var higher = steps[left].Limit > steps[left + 1].Limit ? left : left + 1;
            return Math.Abs(steps[left].Limit - steps[left + 1].Limit)
                * (steps[higher + 1].Offset - steps[higher].Offset);
        }
    }
}
