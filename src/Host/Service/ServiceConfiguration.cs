using Aggregator.Domain;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.FileProviders;

namespace Aggregator.Host.Service;

/// <summary>Where settings come from: appsettings.json, then the environment, then those given.</summary>
internal static class ServiceConfiguration
{
    /// <summary>The service's configuration, for a command that starts no service.</summary>
    public static IConfiguration Read(IReadOnlyDictionary<string, string?> given) =>
        CreateBuilder(given, onlyGiven: false).Configuration;

    public static WebApplicationBuilder CreateBuilder(IReadOnlyDictionary<string, string?> given, bool onlyGiven)
    {
        try
        {
            var options = new WebApplicationOptions
            {
                ApplicationName = typeof(ServiceConfiguration).Assembly.GetName().Name,
                ContentRootPath = onlyGiven ? AppContext.BaseDirectory : null,

                // Watching for changes would watch the whole working folder, the database included.
                Args = ["--hostBuilder:reloadConfigOnChange=false"],
            };
            var builder = WebApplication.CreateBuilder(options);
            builder.Configuration.Sources.Insert(0, FileBesideProgram());
            builder.Configuration.AddEnvironmentVariables("AGGREGATOR_");
            if (onlyGiven)
            {
                builder.Configuration.Sources.Clear();
            }

            builder.Configuration.AddInMemoryCollection(given);
            builder.AddLogs();
            return builder;
        }
        catch (InvalidDataException broken)
        {
            throw new UsageException($"{broken.Message} {broken.GetBaseException().Message}");
        }
    }

    /// <summary>.NET looks in the working folder only, but people also keep the file beside the program.</summary>
    private static JsonConfigurationSource FileBesideProgram() =>
        new()
        {
            FileProvider = new PhysicalFileProvider(AppContext.BaseDirectory),
            Path = "appsettings.json",
            Optional = true,
        };
}
