namespace Aggregator.Contracts;

/// <summary>The values of <see cref="BidPublished.Kind"/>.</summary>
public static class BidKinds
{
    /// <summary>From now on.</summary>
    public const string Rolling = "rolling";

    /// <summary>For one delivery day.</summary>
    public const string DayAhead = "day-ahead";
}

/// <summary>
/// Bounds that every deliverable profile keeps. Each is reached by some profile, but not all by the same one,
/// so a profile within them may still be out of reach.
/// </summary>
/// <param name="MinKw">The least mean power in each slot.</param>
/// <param name="MaxKw">The most mean power in each slot.</param>
/// <param name="MinCumulativeKwh">The least energy from the start to each slot's end.</param>
/// <param name="MaxCumulativeKwh">The most energy from the start to each slot's end.</param>
public sealed record BidEnvelope(
    IReadOnlyList<double> MinKw,
    IReadOnlyList<double> MaxKw,
    IReadOnlyList<double> MinCumulativeKwh,
    IReadOnlyList<double> MaxCumulativeKwh
);

/// <summary>A staircase of demand in one slot.</summary>
/// <param name="Start">When the slot begins.</param>
/// <param name="Points">By rising price. Each point's power holds from its price up to the next point's, and never rises.</param>
public sealed record BidCurve(DateTimeOffset Start, IReadOnlyList<BidCurvePoint> Points);

/// <summary>A step of a <see cref="BidCurve"/>.</summary>
/// <param name="PricePerMwh">The price from which the step holds.</param>
/// <param name="PowerKw">The mean power that the fleet would take.</param>
public sealed record BidCurvePoint(double PricePerMwh, double PowerKw);

/// <summary>A profile that the fleet can deliver under every limit.</summary>
/// <param name="Name">Unique within its bid.</param>
/// <param name="PowerKw">The mean power in each slot.</param>
public sealed record BidProfile(string Name, IReadOnlyList<double> PowerKw);

/// <summary>How far the expectation was off when it was tried on earlier days.</summary>
/// <param name="Days">The number of days tried. With none, the error is unknown and the figures are absent.</param>
/// <param name="EnergyKwh">The mean absolute error in the energy that the drivers needed in all.</param>
/// <param name="EnergyShare">The same as a share of that energy, where 0.1 is 10%.</param>
public sealed record BidError(int Days, double? EnergyKwh, double? EnergyShare);
