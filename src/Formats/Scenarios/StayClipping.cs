using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

/// <summary>Makes sessions fit the span of prices from another export, and says what that took.</summary>
internal static class StayClipping
{
    public static PlanInput Apply(PlanInput input, ReadOptions options, out ClippedStays clipped)
    {
        var start = input.Start;
        var end = input.End;
        var span = $"{Seconds.Text(start)} to {Seconds.Text(end)}";
        var inside = input.Sessions.Where(session => session.Departure > start && session.Arrival < end).ToList();
        if (inside.Count == 0 && input.Sessions.Count > 0)
        {
            var first = input.Sessions.Min(session => session.Arrival);
            var last = input.Sessions.Max(session => session.Departure);
            throw new BadInputException(
                $"The sessions run from {Seconds.Text(first)} to {Seconds.Text(last)}, "
                    + $"but the prices from {span}. Give prices for those days."
            );
        }

        var outside = input.Sessions.Count - inside.Count;
        var cut = inside.Count(session => session.Arrival < start || session.Departure > end);
        if (outside + cut > 0)
        {
            options.Note(
                $"The prices run from {span}. "
                    + $"Sessions left out as they lie outside: {outside}. Stays cut to fit: {cut}."
            );
        }

        List<Session> kept = [.. inside.Select(session => Clipping.To(session, start, end)).OfType<Session>()];
        clipped = new(outside, NeedOf(input.Sessions) - NeedOf(inside), cut, NeedOf(inside) - NeedOf(kept));
        return input with { Sessions = kept };
    }

    private static Energy NeedOf(IEnumerable<Session> sessions) =>
        new(sessions.Sum(session => session.MinEnergy.Millijoules));
}
