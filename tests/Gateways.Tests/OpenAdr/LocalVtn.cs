using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace Aggregator.Gateways.Tests;

/// <summary>
/// A grid operator's OpenADR server under <c>/vtn</c>, which pages and lets tokens expire. In 3.1 it shows a targeted
/// event only for a target that is granted and asked for, and hides the event's other targets.
/// </summary>
internal sealed class LocalVtn(TimeProvider time) : LocalServer
{
    public const string Secret = "s3cret &=+é";

    private (string Value, DateTimeOffset Expiry) token;

    public string Version { get; set; } = "3.1";

    public List<JsonObject> Events { get; } = [];

    /// <summary>By list, the targets of the client's one object in it. Together they are its grants.</summary>
    public Dictionary<string, List<string>> Grants { get; } = new() { ["vens"] = ["N"], ["resources"] = ["S"] };

    /// <summary>As openleadr-rs does: a query sees all granted targets, whichever it names.</summary>
    public bool ShowsAllGranted { get; set; }

    public JsonNode Program { get; set; }

    /// <summary>Where a 3.1 server says that its tokens are to be had.</summary>
    public string TokenUrl { get; set; } = "/login";

    public int TokensIssued { get; private set; }

    /// <summary>The form of the last token request, and any Authorization header.</summary>
    public string TokenRequest { get; private set; } = "";

    public int Refusals { get; private set; }

    private bool Is31 => Version == "3.1";

    public void RevokeToken() => token = default;

    protected override IResult Answer(HttpRequest request) =>
        request.Path.Value switch
        {
            "/vtn/auth/server" when Is31 && TokenUrl is not null => Results.Json(
                new { tokenURL = new Uri(Url, TokenUrl) }
            ),
            var path when path == (Is31 && TokenUrl is not null ? TokenUrl : "/vtn/auth/token") => Token(request),
            "/vtn/events" => Refusal(request) ?? Page(request.Query),
            "/vtn/programs/p" when Program is not null => Refusal(request) ?? Results.Json(Program),
            var path when Is31 && Grants.TryGetValue(path.Split('/')[^1], out var targets) => Refusal(request)
                ?? Results.Json(new[] { new { targets } }),
            _ => Results.NotFound(),
        };

    private IResult Token(HttpRequest request)
    {
        var fields = request.Form.Select(field => $"{field.Key}={field.Value}").Order(StringComparer.Ordinal);
        TokenRequest = string.Join('|', fields) + request.Headers.Authorization;
        if (
            request.Form["grant_type"] != "client_credentials"
            || request.Form["client_id"] != "ven"
            || request.Form["client_secret"] != Secret
        )
        {
            return Results.BadRequest(new { error = "invalid_client" });
        }

        token = ($"token-{++TokensIssued}", time.GetUtcNow().AddHours(1));
        return Results.Json(
            new
            {
                access_token = token.Value,
                token_type = "Bearer",
                expires_in = 3600,
            }
        );
    }

    private IResult Refusal(HttpRequest request)
    {
        if (request.Headers.Authorization == $"Bearer {token.Value}" && time.GetUtcNow() < token.Expiry)
        {
            return null;
        }

        Refusals++;
        return Results.StatusCode(Is31 ? 401 : 403);
    }

    private IResult Page(IQueryCollection query) =>
        Results.Json(
            Events
                .Select(item => Is31 ? AsShown(item, query["targets"]) : item)
                .OfType<JsonObject>()
                .Skip(int.Parse(query["skip"], null))
                .Take(Math.Min(50, int.Parse(query["limit"], null)))
        );

    /// <summary>Null for an event that the query does not get.</summary>
    private JsonObject AsShown(JsonObject item, string asked)
    {
        if (item["targets"] is not JsonArray targets)
        {
            return asked is null ? item : null;
        }

        var granted = targets.GetValues<string>().Intersect(Grants.Values.SelectMany(list => list)).ToList();
        if (!(asked is null ? ShowsAllGranted && granted.Count > 0 : granted.Contains(asked)))
        {
            return null;
        }

        var copy = item.DeepClone().AsObject();
        copy["targets"] = JsonSerializer.SerializeToNode<List<string>>(ShowsAllGranted ? granted : [asked]);
        return copy;
    }
}
