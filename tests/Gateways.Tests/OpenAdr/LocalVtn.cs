using System.Text.Json.Nodes;
using Aggregator.Api;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Messaging;
using Microsoft.AspNetCore.Http;

namespace Aggregator.Gateways.Tests;

/// <summary>A grid operator's OpenADR server under <c>/vtn</c>, which pages, lets tokens expire and in 3.1 hides targeted events.</summary>
internal sealed class LocalVtn(TimeProvider time) : LocalServer
{
    public const string Secret = "s3cret &=+é";

    private (string Value, DateTimeOffset Expiry) token;

    public string Version { get; set; } = "3.1";

    public List<JsonObject> Events { get; } = [];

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
                .Where(item =>
                    !Is31
                    || (
                        item["targets"] is JsonArray targets
                            ? targets.Any(target => query["targets"] == (string)target)
                            : !query.ContainsKey("targets")
                    )
                )
                .Skip(int.Parse(query["skip"], null))
                .Take(Math.Min(50, int.Parse(query["limit"], null)))
        );
}
