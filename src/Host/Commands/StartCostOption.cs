using System.CommandLine;
using Aggregator.Domain;
using Aggregator.Formats;
using Aggregator.Planning.Live;

namespace Aggregator.Host.Commands;

/// <summary>The option <c>--start-cost</c> of the commands that plan a scenario.</summary>
internal sealed class StartCostOption
{
    public const string Description =
        "What each start of a car's charging is taken to cost, in the currency of the prices. Default: 0";

    private readonly Option<double> _option = new("--start-cost") { Description = Description, HelpName = "price" };

    public StartCostOption(Command command) => command.Options.Add(_option);

    /// <exception cref="BadInputException">The service would not take it as a setting.</exception>
    public double Of(ParseResult parsed)
    {
        var settings = new LiveSettings { StartCost = parsed.GetValue(_option) };
        BadInputException.ThrowIfAny(settings.Faults().Select(fault => new FileFault(null, fault)));
        return settings.StartCost;
    }
}
