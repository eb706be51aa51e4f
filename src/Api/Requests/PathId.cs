using Microsoft.AspNetCore.Http.Features;

namespace Aggregator.Api;

internal static class PathId
{
    /// <summary>
    /// The id that a route value stands for. The server decodes a path but for <c>%2F</c>, so the ids <c>a/b</c> and
    /// <c>a%2Fb</c> arrive alike, and only the request as it was sent tells them apart.
    /// </summary>
    public static string Of(HttpRequest request, string routeValue)
    {
        if (!routeValue.Contains("%2F", StringComparison.OrdinalIgnoreCase))
        {
            return routeValue;
        }

        var sentPath = request.HttpContext.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        var segment = sentPath
            .Split('/')
            .LastOrDefault(part => part.Contains("2F", StringComparison.OrdinalIgnoreCase));
        return segment is null ? routeValue : Uri.UnescapeDataString(segment);
    }
}
