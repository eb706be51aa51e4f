using Aggregator.Domain;
using Aggregator.Gateways;
using Aggregator.Gateways.Entsoe;
using Aggregator.Gateways.Ocpp;
using Aggregator.Gateways.OpenAdr;

namespace Aggregator.Host.Service;

public static partial class AggregatorService
{
    private static void AddGateways(WebApplicationBuilder builder, ServiceSettings settings)
    {
        var ocpp = ServiceSettings.ReadSection<OcppSettings>(builder.Configuration, OcppSettings.Section);
        var entsoe = ServiceSettings.ReadSection<EntsoeSettings>(builder.Configuration, EntsoeSettings.Section);
        var sections = builder.Configuration.GetSection(OpenAdrSettings.Section).GetChildren().ToList();
        if (sections.Find(section => !string.IsNullOrEmpty(section.Value)) is { } unnamed)
        {
            throw new UsageException(
                $"Put each OpenADR server's settings under a name of your choice, such as OpenAdr:grid:{unnamed.Key}."
            );
        }

        var operators = sections.ToDictionary(
            section => section.Key,
            section => ServiceSettings.ReadSection<OpenAdrSettings>(builder.Configuration, section.Path)
        );
        List<string> faults =
        [
            .. ocpp.Faults(),
            .. entsoe.Faults(),
            .. operators.SelectMany(named => named.Value.Faults(named.Key)),
        ];

        // Read as an empty list, a tag that was not given as an item would let everyone charge.
        if (!string.IsNullOrEmpty(builder.Configuration[$"{OcppSettings.Section}:{nameof(ocpp.AllowedTags)}"]))
        {
            faults.Add("Ocpp:AllowedTags must be a list: Ocpp:AllowedTags:0, Ocpp:AllowedTags:1 and so on.");
        }

        if (faults.Count > 0)
        {
            throw new UsageException(string.Join(Environment.NewLine, faults));
        }

        if (settings.Has(Roles.Ocpp))
        {
            builder.Services.AddOcpp(ocpp);
        }

        if (settings.Has(Roles.Ingest))
        {
            builder.Services.AddPollers(operators, entsoe);
        }
    }

    // Chargers behind one mobile network share an address, and all come back at once after an outage.
    private static void MapGateways(WebApplication app) => app.MapOcpp().DisableRateLimiting();
}
