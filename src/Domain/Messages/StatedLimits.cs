namespace Aggregator.Domain;

/// <summary>
/// Every bound on what the service takes in. They lie well above real use, and docs/messages.md states them.
/// </summary>
public static class StatedLimits
{
    public const int MessageBytes = 8 * 1024 * 1024;
    public const int MessagesPerRequest = 20_000;
    public const int Periods = 10_000;
    public const int JsonDepth = 32;

    /// <summary>In UTF-8. An id may become a routing key, which AMQP holds to 255 bytes.</summary>
    public const int IdBytes = 200;

    /// <summary>The number of feeders from a root down to a leaf, both counted.</summary>
    public const int TreeDepth = 100;

    public const double CarKw = 5_000;
    public const double CarKwh = 10_000;
    public const int Priority = 1_000;
    public const double FeederKw = 10_000_000;
    public const double PricePerMwh = 10_000_000;

    /// <summary>
    /// Any revision up to this may be answered, and a higher one if it is within the lead of the session's last answer.
    /// </summary>
    public const long Revision = int.MaxValue;

    public const long RevisionLead = 1_000_000;

    /// <summary>From one address, unless configured otherwise.</summary>
    public const int RequestsPerSecond = 2_000;

    /// <summary>A client may use this many seconds' worth of requests at once.</summary>
    public const int RequestBurstSeconds = 5;

    public const int ErrorsPerRejection = 100;
    public const int RejectedBodyBytes = 64 * 1024;

    public static readonly DateTimeOffset EarliestTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeOffset LatestTime = new(2100, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>The newest message wins, so one stamped far ahead would shut out every true one until then.</summary>
    public static readonly TimeSpan ClockLead = TimeSpan.FromDays(1);

    /// <summary>A stay may be announced this long before it begins.</summary>
    public static readonly TimeSpan ArrivalLead = TimeSpan.FromDays(7);
}
