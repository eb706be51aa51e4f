using System.Net;
using System.Text.Json.Nodes;

namespace Aggregator.Gateways.Tests;

/// <summary>A site's HTTP routes, as a client sees them.</summary>
internal static class SiteRoutes
{
    private static readonly HttpClient Http = new() { Timeout = Wait.Patience };

    public static async Task<(HttpStatusCode Status, JsonNode Body)> GetAsync(
        this Site site,
        string route,
        string key = null
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(site.Url, route));
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        using var response = await Http.SendAsync(request);
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode < HttpStatusCode.InternalServerError, string.Join('\n', site.Log));
        return (response.StatusCode, JsonNode.Parse(body));
    }

    /// <summary>The chargers on all pages of a list.</summary>
    public static async Task<List<string>> IdsAsync(this Site site, string route)
    {
        List<string> ids = [];
        for (var next = route; next is not null; )
        {
            var (_, page) = await site.GetAsync(next);
            ids.AddRange(page["items"].AsArray().Select(item => (string)item["chargerId"]));
            next = (string)page["next"];
        }

        return ids;
    }
}
