using Aggregator.Host.Access;
using Aggregator.Host.Queries;
using Aggregator.Host.WebConsole;

namespace Aggregator.Host.Service;

internal static partial class AggregatorService
{
    private static void AddConsole(WebApplicationBuilder builder, ServiceSettings settings) => builder.Services.AddQueries().AddApiDescription();

    private static void MapConsole(WebApplication app)
    {
        app.MapQueries().RequireAuthorization(Policies.Read);
        app.MapConsole();
        app.MapOpenApi().AllowAnonymous();
    }
}
