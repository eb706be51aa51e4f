using System.Security.Cryptography;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Aggregator.Api;

/// <summary>Serves the console's files from the assembly. They hold no data, so they need no key.</summary>
internal static class ConsoleRoutes
{
    private const string Folder = "console/";

    // Trusted types make the browser refuse any markup that a script builds from text.
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        + "require-trusted-types-for 'script'; trusted-types 'none'";

    public static RouteGroupBuilder MapConsole(this IEndpointRouteBuilder routes)
    {
        var files = routes.MapGroup("").AllowAnonymous().ExcludeFromDescription();
        var types = new FileExtensionContentTypeProvider();
        var resources = typeof(ConsoleRoutes).Assembly.GetManifestResourceNames();
        foreach (var name in resources.Where(name => name.StartsWith(Folder, StringComparison.Ordinal)))
        {
            var path = name == $"{Folder}index.html" ? "/" : name;
            var contentType = $"{types.Mappings[Path.GetExtension(name)]}; charset=utf-8";
            files.MapGet(path, Serving(Read(name), contentType));
        }

        return files;
    }

    private static RequestDelegate Serving(byte[] content, string contentType)
    {
        var tag = new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(content), 0, 12)}\"");
        return context =>
        {
            var headers = context.Response.Headers;
            headers.ContentSecurityPolicy = Policy;
            headers.XContentTypeOptions = "nosniff";
            headers.CacheControl = "no-cache";
            return TypedResults.Bytes(content, contentType, entityTag: tag).ExecuteAsync(context);
        };
    }

    private static byte[] Read(string name)
    {
        using var resource = typeof(ConsoleRoutes).Assembly.GetManifestResourceStream(name)
            ?? throw new FileNotFoundException(name);
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }
}
