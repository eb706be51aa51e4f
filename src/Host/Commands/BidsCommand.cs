using System.CommandLine;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Host.Service;
using Aggregator.Market;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Aggregator.Studies.Replay;
using Aggregator.Studies.Reports;

namespace Aggregator.Host.Commands;

internal static class BidsCommand
{
    public static Command Create()
    {
        Option<string> history = new("--history")
        {
            Description =
                "A scenario folder of earlier days. "
                + "Its prices make the profiles better, and its sessions serve --expected.",
            HelpName = "folder",
        };
        Option<int?> profiles = new("--profiles")
        {
            Description = "The size of the exclusive group, at most. Default: 24",
            HelpName = "count",
        };
        Option<bool> expected = new("--expected")
        {
            Description = "Bid for the sessions expected from --history, not those of the scenario.",
        };
        Option<string> zone = new("--zone")
        {
            Description = "The price zone's name.",
            DefaultValueFactory = _ => Bidder.DefaultZone,
        };
        Option<string> currency = new("--currency")
        {
            Description = "That of the prices.",
            DefaultValueFactory = _ => Bidder.DefaultCurrency,
        };
        Command command = new("bids", "Builds a bid that the fleet can deliver, with prices.csv as the forecast.")
        {
            history,
            profiles,
            expected,
            zone,
            currency,
        };
        var scenario = new ScenarioArguments(command);
        command.SetFileAction(parsed =>
        {
            var settings = Settings(parsed.GetValue(profiles));
            var options = scenario.Options(parsed) with { WithoutSessions = parsed.GetValue(expected) };
            var past = ReadPast(parsed.GetValue(history), options);
            var input = ScenarioFolder.Read(scenario.Folder(parsed), options);
            if (input.End - input.Start > FleetFlexibility.LongestHorizon)
            {
                throw new UsageException(
                    $"The prices span more than {FleetFlexibility.LongestHorizon.Days} days. "
                        + "Keep those of the time to bid for."
                );
            }

            PricePeriod[] earlier = [.. past.Prices.Where(price => price.End <= input.Start)];
            var bidder = new Bidder(
                parsed.GetRequiredValue(zone),
                parsed.GetRequiredValue(currency),
                earlier,
                settings
            );
            var bid = options.WithoutSessions ? ForExpected(bidder, input, past, options) : bidder.Bid(input);
            new BidReport(scenario.Out(parsed), bid, parsed.InvocationConfiguration.Output).Write(settings);
        });
        return command;
    }

    private static PastDays ReadPast(string? folder, ScenarioOptions options)
    {
        if (folder is not null)
        {
            return ScenarioFolder.ReadHistory(folder, options);
        }

        return options.WithoutSessions
            ? throw new UsageException("--expected needs --history, to learn the sessions from.")
            : new([], []);
    }

    /// <summary>The same settings, from the same places, as the service's.</summary>
    private static MarketSettings Settings(int? profiles)
    {
        var configuration = ServiceConfiguration.Read(new Dictionary<string, string?>());
        var settings = configuration.GetSection(MarketSettings.Section).ReadSettings<MarketSettings>();
        if (profiles is < 1 or > MarketSettings.MostProfiles)
        {
            throw new UsageException($"--profiles must be from 1 to {MarketSettings.MostProfiles}.");
        }

        return settings with
        {
            Profiles = profiles ?? settings.Profiles,
        };
    }

    private static BidPublished ForExpected(Bidder bidder, PlanInput input, PastDays past, ScenarioOptions options)
    {
        var timeZone =
            options.Reading.TimeZone?.Id is { } id && LiveSettings.IsZone(id) ? id : bidder.Settings.TimeZone;
        var habits = new LiveSettings { TimeZone = timeZone };
        var history = SessionHistory.Of(ReplayHistory.Before(input, past.Sessions, options.Reading.Note), habits);
        var fleet = ExpectedFleet.In(input, history, bidder.EarlierPrices, habits);
        if (fleet.Sessions.Count == 0)
        {
            throw new UsageException(
                "No session is expected: "
                    + "--history must hold a day or more of earlier sessions on the scenario's feeders."
            );
        }

        var error = ExpectedError.Of(history.Samples(input.Start, input.End));
        return bidder.Bid(fleet) with { ExpectedError = error };
    }
}
