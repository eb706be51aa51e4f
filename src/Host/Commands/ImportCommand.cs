using System.CommandLine;
using System.Globalization;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats;
using Aggregator.Formats.Importing;
using Aggregator.Formats.Prices;
using Aggregator.Formats.Scenarios;
using Aggregator.Formats.Sessions;

namespace Aggregator.Host.Commands;

internal static class ImportCommand
{
    private const int GapsShown = 5;

    public static Command Create() =>
        new("import", "Turns a publisher's export into a scenario file, or registers a spreadsheet of chargers.")
        {
            Subcommand(
                "sessions",
                "Reads charging sessions from CSV, Excel or JSON, such as ACN-Data's.",
                ImportSessions
            ),
            Subcommand(
                "prices",
                "Reads prices from ENTSO-E, SMARD, Nord Pool, aWATTar, Octopus or any table of times and prices.",
                ImportPrices
            ),
            ImportChargersCommand.Create(),
        };

    private static Command Subcommand(
        string name,
        string description,
        Func<string, string, ImportOptions, IEnumerable<string>> import
    )
    {
        var isPrices = name == "prices";
        Argument<string> file = new("file") { Description = "The export." };
        var output = ScenarioArguments.OutOption("file");
        Option<string[]> columns = new("--column")
        {
            Description =
                "Names a column that was not recognised. DATE+TIME joins two, and #3 is the third. May be repeated.",
            HelpName = "field=header",
        };
        Option<string> unit = new("--unit")
        {
            Description = isPrices
                ? "The unit of the prices, such as EUR/MWh, EUR/kWh or ct/kWh."
                : "The unit of the energies: Wh or kWh.",
        };

        // Both commands take both options, so that one set of options serves a script's two calls.
        Option<string> zone = new("--zone")
        {
            Description = "The price area to take, such as DE-LU or SE3, or the node, JSON list or sheet.",
            HelpName = "area",
            Hidden = !isPrices,
        };
        Option<string> power = new("--max-power-kw")
        {
            Description = "The power of sessions that have none.",
            HelpName = "kw",
            Hidden = isPrices,
        };
        Option<bool> swap = new("--swap-day-month")
        {
            Description = "Repairs dates such as 2026-01-03 for 1 March, where the day is 12 or less.",
        };
        Command command = new(name, description) { file, output, zone, power, columns, unit, swap };
        var reading = new ReadArguments(command);
        command.SetFileAction(parsed =>
        {
            var source = parsed.GetRequiredValue(file);
            var target = parsed.GetRequiredValue(output);
            if (File.Exists(source) && Path.GetFullPath(source) == Path.GetFullPath(target))
            {
                throw new BadInputException("--out names the export itself, which would be lost. Give another file.");
            }

            var options = new ImportOptions
            {
                Reading = reading.Options(parsed) with { SwapsDayAndMonth = parsed.GetValue(swap) },
                Columns = parsed.GetValue(columns) ?? [],
                Unit = parsed.GetValue(unit),
                Zone = parsed.GetValue(zone),
                MaxPowerKw = parsed.GetValue(power) is { } text ? Kilowatts(text) : null,
            };
            parsed.InvocationConfiguration.Output.WriteLine(
                string.Join(Environment.NewLine, import(source, target, options))
            );
        });
        return command;
    }

    private static double Kilowatts(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var kw)
        && kw is > 0 and <= Cells.MostCarKw
            ? kw
            : throw new BadInputException(
                $"--max-power-kw: {FileFault.Quote(text)} is not a power above zero, such as 7.4."
            );

    private static IEnumerable<string> ImportSessions(string source, string target, ImportOptions options)
    {
        var (sessions, log) = SessionImport.Read(TableFile.Bytes(source), source, options);
        SessionsFile.Write(WithFolder(target), sessions.Select(ToSession));
        var span = Span(sessions.Min(session => session.Arrival), sessions.Max(session => session.Departure));
        return [.. log.Lines(), $"Wrote {sessions.Count} sessions to {target}, {span}."];
    }

    private static IEnumerable<string> ImportPrices(string source, string target, ImportOptions options)
    {
        var import = PriceImport.Read(TableFile.Bytes(source), source, options);
        var prices = import.Prices;
        var gaps = import.Gaps.ToList();
        var advice = gaps.Count > 0 ? ". replay estimates these; plan needs them filled." : "";
        PricesFile.Write(
            WithFolder(target),
            prices.Select(price => new PricePeriod(price.Start, price.End, price.PerMwh))
        );
        return
        [
            .. import.Log.Lines(),
            $"Gaps in the prices: {gaps.Count}{advice}",
            .. gaps.Take(GapsShown).Select(gap => $"  {Span(gap.Start, gap.End)}"),
            $"Wrote {prices.Count} prices to {target}, {Span(prices[0].Start, prices[^1].End)}.",
        ];
    }

    private static Session ToSession(ImportedSession session)
    {
        var least = Energy.FromKilowattHours(session.MinEnergyKwh);
        var most = Energy.FromKilowattHours(session.MaxEnergyKwh);
        return new(
            session.Id,
            session.FeederId,
            session.Arrival,
            session.Departure,
            Power.FromKilowatts(session.MaxPowerKw),
            least,
            most
        )
        {
            MinPower = Power.FromKilowatts(session.MinPowerKw),
            ChargerId = session.ChargerId,
            DriverId = session.DriverId,
        };
    }

    private static string WithFolder(string path)
    {
        new FileInfo(path).Directory?.Create();
        return path;
    }

    private static string Span(DateTimeOffset start, DateTimeOffset end) =>
        $"from {Seconds.Text(start)} to {Seconds.Text(end)}";
}
