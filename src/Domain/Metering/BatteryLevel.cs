namespace Aggregator.Domain;

/// <summary>A state of charge, and the energy that the session had delivered when it was reported.</summary>
public readonly record struct BatteryLevel(double Percent, double DeliveredKwh);
