using System.Globalization;

namespace Aggregator.FirmwareSimulation;

/// <summary>A charger's own clock, which counts whole seconds.</summary>
internal sealed class ChargerTime(ChargerModel model, EventClock clock)
{
    private static readonly TimeSpan LocalOffset = TimeSpan.FromHours(-8);

    public DateTimeOffset Now => DateTimeOffset.FromUnixTimeSeconds((clock.Now - model.ClockLag).ToUnixTimeSeconds());

    public string Stamp =>
        model.Has(Habits.LocalStamps)
            ? Now.ToOffset(LocalOffset).ToString("s", CultureInfo.InvariantCulture)
            : Now.ToString("s", CultureInfo.InvariantCulture) + "Z";

    /// <summary>
    /// MicroOcpp's <c>Timestamp::setTime</c> takes the three characters after the point for digits, be they the zone
    /// or the end of the text, and refuses the time unless they come to less than a second.
    /// </summary>
    public bool CanRead(string time)
    {
        if (!model.Has(Habits.ThreeDigitFractions) || time.Split('.') is not [_, var fraction])
        {
            return true;
        }

        var milliseconds = fraction.PadRight(3, '\0').Take(3).Aggregate(0, (sum, digit) => (sum * 10) + digit - '0');
        return milliseconds is >= 0 and < 1000;
    }
}
