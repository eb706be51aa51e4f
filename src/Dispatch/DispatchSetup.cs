using Aggregator.Storage;
using Microsoft.Extensions.Configuration;

namespace Aggregator.Dispatch;

public static class DispatchSetup
{
    /// <param name="runsWorker">Whether this process sends setpoints. The settings are validated either way.</param>
    public static void AddDispatch(this IServiceCollection services, IConfiguration configuration, bool runsWorker)
    {
        services.AddSettings<DispatchSettings>(configuration.GetSection("Dispatch"));
        if (runsWorker)
        {
            services.AddSingleton<DispatchTelemetry>();
            services.AddHostedService<DispatchWorker>();
        }
    }
}
