using System.Globalization;
using Aggregator.Flexibility;

namespace Aggregator.Market;

/// <summary>Times in which a position asks for more than any plan can take, or for less than every plan must.</summary>
/// <param name="Periods">In order, with neighbours merged.</param>
/// <param name="Asked">The position's energy in them.</param>
/// <param name="Bound">The most, or the least, that the fleet can take in them together.</param>
public sealed record DeviationProof(
    IReadOnlyList<(DateTimeOffset Start, DateTimeOffset End)> Periods,
    Energy Asked,
    Energy Bound
)
{
    public bool IsTooMuch => Asked > Bound;

    public string Reason =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"These periods together ask for {Asked.KilowattHours:0.###} kWh, "
                + $"but {Obstacle} {Bound.KilowattHours:0.###} kWh in them."
        );

    private string Obstacle =>
        IsTooMuch ? "the cars and feeders can take at most" : "the drivers and lower limits need at least";
}
