using Aggregator.Api;

namespace Aggregator.Host.Service;

public static partial class AggregatorService
{
    private static void AddConsole(WebApplicationBuilder builder, ServiceSettings settings) =>
        builder.Services.AddQueries().AddApiDescription();

    private static void MapConsole(WebApplication app)
    {
        app.MapQueries().RequireAuthorization(Policies.Read);
        app.MapConsole();
        app.MapOpenApi().AllowAnonymous();
    }
}
