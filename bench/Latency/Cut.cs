using Aggregator.Contracts;
using Aggregator.Dispatch.Safety;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Bench;

/// <summary>
/// A limit that halves a feeder's planned peak for an hour, and the watch for the setpoint with which its cars fit
/// again.
/// </summary>
internal sealed class Cut
{
    private readonly FeederLedger _ledger;
    private readonly HashSet<string> _cars;
    private readonly DateTimeOffset _from;

    public Cut(Feeder feeder, HashSet<string> cars, IEnumerable<Schedule> schedules, DateTimeOffset now)
    {
        _ledger = new(feeder.Id, null);
        _cars = cars;
        SentAt = now;
        foreach (var schedule in schedules)
        {
            Book(schedule, +1);
        }

        var peak = _ledger.Booked(SentAt.Ceiling(Times.QuarterHour)).Periods.MaxBy(period => period.Power);
        _from = peak.Start.Floor(Times.QuarterHour);
        FeederLimitPeriod period = new()
        {
            Start = _from,
            End = _from.AddHours(1),
            MaxKw = Math.Round(feeder.BaseLoad.At(peak.Start).Kilowatts + (peak.Power.Kilowatts / 2), 1),
        };
        Message = new()
        {
            OccurredAt = SentAt,
            FeederId = feeder.Id,
            Periods = [period],
        };
        _ledger.SetHeadroom(
            feeder with
            {
                Limits = [new(_from, period.End.Value, new(Power.FromKilowatts(period.MaxKw.Value)))],
            },
            SentAt
        );
    }

    public FeederLimitUpdated Message { get; }

    /// <summary>Set again just before the publish, since summing a large fleet's schedules takes a while.</summary>
    public DateTimeOffset SentAt { get; set; }

    /// <summary>The setpoints for this feeder's cars until they fitted.</summary>
    public int Setpoints { get; private set; }

    public TimeSpan? FirstSetpoint { get; private set; }

    public TimeSpan? FirstQuarterFits { get; private set; }

    public TimeSpan? Fits { get; private set; }

    public void Observe(string sessionId, Schedule before, Schedule after, DateTimeOffset at)
    {
        if (Fits is null && _cars.Contains(sessionId))
        {
            Book(before, -1);
            Book(after, +1);
            Setpoints++;
            FirstSetpoint ??= at - SentAt;
            FirstQuarterFits ??= FitsFor(Times.QuarterHour) ? at - SentAt : null;
            Fits ??= FitsFor(TimeSpan.FromHours(1)) ? at - SentAt : null;
        }
    }

    private bool FitsFor(TimeSpan length) => _ledger.Tightest(_from, _from + length)?.Residual >= Power.Zero;

    private void Book(Schedule schedule, int sign)
    {
        foreach (var period in schedule.Periods)
        {
            _ledger.Book(period.Start, period.End, new(sign * period.Power.Milliwatts));
        }
    }
}
