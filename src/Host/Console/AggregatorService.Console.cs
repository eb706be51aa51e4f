using Aggregator.Host.Access;
using Aggregator.Host.Queries;
using Aggregator.Host.WebConsole;

namespace Aggregator.Host.Service;

internal static partial class AggregatorService
{
    static partial void AddConsole(WebApplicationBuilder builder, ServiceSettings settings) => builder.Services.AddQueries().AddApiDescription();

    static partial void MapConsole(WebApplication app)
    {
        app.MapQueries().RequireAuthorization(Policies.Read);
        app.MapConsole();
        app.MapOpenApi().AllowAnonymous();
    }
}
