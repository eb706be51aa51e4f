namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>How far a charger's clock is behind ours, in whole seconds. The default is a clock that is right.</summary>
/// <param name="Likely">What its stamps have shown. It is negative for a fast clock.</param>
/// <param name="AtMost">What they have not ruled out. It is never negative, nor less than the likely lag.</param>
internal readonly record struct ClockLag(TimeSpan Likely, TimeSpan AtMost)
{
    public bool IsInDoubt => Likely != AtMost;
}
