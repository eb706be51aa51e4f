using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Replay;

/// <summary>What a car takes of one period's offer.</summary>
/// <param name="Drawn">It begins with the offer, and may be empty.</param>
/// <param name="IsFull">Whether the car wants no more after it.</param>
internal readonly record struct Intake(PowerPeriod Drawn, bool IsFull)
{
    /// <summary>
    /// The car takes nothing below its minimum power, and stops on the second at which it has what it wants.
    /// </summary>
    public static Intake Of(Session car, Energy wanted, PowerPeriod offer)
    {
        var nothing = new PowerPeriod(offer.Start, offer.Start, Power.Zero);
        var power = Power.Min(offer.Power, car.MaxPower);
        if (wanted <= Energy.Zero || power <= Power.Zero || power < car.MinPower)
        {
            return new(nothing, IsFull: wanted <= Energy.Zero);
        }

        var whole = offer with { Power = power };
        if (whole.Energy <= wanted)
        {
            return new(whole, IsFull: whole.Energy == wanted);
        }

        // Files hold whole seconds, so the last period is a little weaker than the offer and ends on one.
        var last = Burst.Of(wanted, car.MinPower, power, offer.Start, offer.End);
        var oneMore = new PowerPeriod(offer.Start, Times.Min(last.End + Times.Second, offer.End), car.MinPower);
        var isNearer =
            wanted - last.Energy >= Plan.Negligible
            && oneMore.Energy > last.Energy
            && oneMore.Energy - wanted < Plan.Negligible;
        return new(isNearer ? oneMore : last, IsFull: true);
    }
}
