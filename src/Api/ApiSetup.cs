using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Storage;

namespace Aggregator.Api;

public static class ApiSetup
{
    /// <summary>Adds the HTTP server, which every process has for its probes and metrics.</summary>
    public static void AddApi(this WebApplicationBuilder builder)
    {
        var services = builder.Services;
        var settings = services.AddSettings<ApiSettings>(builder.Configuration);
        var listening = new Listening(builder.Configuration);
        services.RefuseAtStart(listening.Faults());
        listening.ApplyTo(builder.WebHost);

        services.AddAccess((int)settings.RequestsPerSecond, listening);
        services.AddHealth();
        services.AddProblemDetails().AddExceptionHandler<OutageResponse>();
        services.ConfigureHttpJsonOptions(json => WireJson.Apply(json.SerializerOptions));
        services.AddApiDescription();
        services.AddSingleton(provider => new SessionQueries(
            provider.GetRequiredService<Database>(),
            provider.GetRequiredService<LiveSettings>().Zone()
        ));
        services.AddSingleton<GridWatcher>();
        services.AddSingleton<FlexibilityQueries>();
    }

    /// <summary>Sets up what every process serves: error answers, access control and the probes.</summary>
    public static void UseApi(this WebApplication app)
    {
        app.UseExceptionHandler();
        app.UseStatusCodePages();
        app.UseAccess();
        app.MapHealth();
    }

    /// <summary>
    /// Maps the routes of the <c>api</c> role: messages, queries, the console and the OpenAPI document.
    /// </summary>
    public static void MapApi(this WebApplication app)
    {
        app.MapMessages();
        app.MapMarketRoutes().RequireAuthorization(Policies.Read);
        app.MapQueries().RequireAuthorization(Policies.Read);
        app.MapConsole();
        app.MapOpenApi().AllowAnonymous();
    }
}
