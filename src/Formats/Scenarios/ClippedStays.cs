using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

/// <summary>
/// The sessions, and the minimum energy, that were dropped to make a scenario fit the span of its prices.
/// </summary>
/// <param name="LeftOut">Sessions that lie wholly outside.</param>
/// <param name="Cut">Sessions that lie partly outside, and keep a share of their energy.</param>
public readonly record struct ClippedStays(int LeftOut, Energy LeftOutEnergy, int Cut, Energy CutEnergy)
{
    public bool Any => LeftOut + Cut > 0;
}
