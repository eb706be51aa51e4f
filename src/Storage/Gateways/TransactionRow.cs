using Aggregator.Flexibility;

namespace Aggregator.Storage;

/// <summary>An OCPP transaction. It becomes a session once its connector is known and its driver may charge.</summary>
public sealed class TransactionRow
{
    public required string SessionId { get; init; }

    public required string ChargerId { get; init; }

    /// <summary>The id on the wire. Chargers reuse theirs after a reboot, so it is not a key.</summary>
    public required string TransactionId { get; init; }

    /// <summary>The connector in OCPP 1.6, the EVSE in 2.0.1.</summary>
    public int? Connector { get; set; }

    /// <summary>Which of a 2.0.1 EVSE's plugs is in use.</summary>
    public int? Plug { get; set; }

    /// <summary>Of the tag that started it, by which a stop without an id finds it.</summary>
    public string? TagDigest { get; set; }

    /// <summary>The first tag that was accepted for it.</summary>
    public string? DriverId { get; set; }

    public bool IsAllowed { get; set; }

    public bool IsPluggedIn { get; set; }

    /// <summary>When the first message came, by the service's clock.</summary>
    public DateTimeOffset ReceivedAt { get; init; }

    /// <summary>The start by the charger's clock, however wrong.</summary>
    public DateTimeOffset? StartStamp { get; set; }

    /// <summary>The end by the charger's clock. Null where the end was only inferred.</summary>
    public DateTimeOffset? EndStamp { get; set; }

    public DateTimeOffset StartedAt { get; set; }

    public DateTimeOffset? EndedAt { get; set; }

    /// <summary>The time of the newest session event. It is never taken from a stamp in the future.</summary>
    public DateTimeOffset NewestEventAt { get; set; }

    /// <summary>The highest OCPP 2.0.1 sequence number seen.</summary>
    public long? Sequence { get; set; }

    /// <summary>How many <c>session-started</c> messages were sent; each later one corrects the one before.</summary>
    public int Announcements { get; set; }

    /// <summary>
    /// The session sits on a feeder that stands for its station, whose supply it shares with another.
    /// </summary>
    public bool SharesSupply { get; set; }

    /// <summary>The most phases that the car was seen to use.</summary>
    public int? Phases { get; set; }

    public CarNeeds? Needs { get; set; }

    public RegisterState Meter { get; set; } = new();
}

/// <summary>What a car said of itself over ISO 15118 that bears on its profiles.</summary>
public sealed record CarNeeds(
    DateTimeOffset ReceivedAt,
    bool IsDirectCurrent,
    int? MaxPeriods,
    double? MinAmps,
    double? MaxKw
)
{
    public Power Cap(Power rating) => MaxKw is { } most && most < rating.Kilowatts ? Power.FromKilowatts(most) : rating;
}
