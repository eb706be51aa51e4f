namespace Aggregator.Planning.Live;

/// <summary>How long a car may stay and how much it may need, both counted from its arrival.</summary>
public sealed record SessionForecast(Distribution StayHours, Distribution NeedKwh);
