using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

/// <summary>A car needs 12 kWh within six hours at a 12 kW charger, and would take three hours on one phase. Later is cheaper.</summary>
public sealed class PhaseTrialTests
{
    private readonly LiveSite _site = new LiveSite(12, 60, 50, 40, 30, 20, 10).With(
        OfUnknownPhases(Stay("car", 0, 6, 12, 12))
    );

    [Fact]
    public void A_car_of_unknown_phases_starts_in_time_for_one_and_is_deferred_once_it_has_shown_three()
    {
        Assert.Equal(Drawing((3, 4, 12)), _site.Plan(0)["car"].Schedule);
        Assert.Equal(At(3).AddMinutes(5), _site.Last.ValidUntil);

        Assert.Equal(11, _site.Plan(_site.Last.ValidUntil)["car"].Schedule.KwhIn(5, 6), 1e-3);
    }

    [Fact]
    public void A_car_that_shows_one_phase_is_still_full_when_it_leaves()
    {
        _site.Plan(0).Change("car", car => car with { MaxPower = Kw(4) }).Read("car", 3.1, kwh: 0.4, kw: 4);

        Assert.Null(_site["car"].Shortfall);
        Assert.Equal(11.6, _site["car"].Schedule.KwhIn(3.1, 6), 1e-3);
    }

    [Fact]
    public void A_car_that_would_need_its_whole_stay_on_one_phase_starts_at_once()
    {
        var site = new LiveSite(12, 60, 10).With(OfUnknownPhases(Stay("car", 0.9, 1.5, 12, 2.4)));

        Assert.Equal(12, site.Plan(0.9)["car"].Schedule.KwAt(0.9));
    }

    [Fact]
    public void Haste_alone_is_no_shortfall()
    {
        _site.With(OfUnknownPhases(Stay("second", 0, 6, 12, 24)), OfUnknownPhases(Stay("third", 0, 6, 12, 24))).Plan(0);

        Assert.All(_site.Last.Sessions, plan => Assert.Null(plan.Shortfall));
    }

    private static LiveSession OfUnknownPhases(Session stay) => new(LiveSite.Plugged(stay)) { SurePower = Kw(4) };
}
