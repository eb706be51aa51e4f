using System.Net.Http.Headers;
using System.Security.Claims;
using System.Text.Encodings.Web;
using Aggregator.Storage;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.Options;

namespace Aggregator.Api;

/// <summary>Finds the caller's role from the key in <c>Authorization: Bearer</c>.</summary>
internal sealed class KeyAuthentication(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder,
    KeyRing keys
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string Bearer = "Bearer";

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        // The probes must answer while the database hangs.
        if (Context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
        {
            return AuthenticateResult.NoResult();
        }

        if (await keys.IsOpenAsync(Context.RequestAborted))
        {
            return Caller(KeyRole.Administrator, null);
        }

        var hasHeader = AuthenticationHeaderValue.TryParse(Request.Headers.Authorization, out var header);
        if (!hasHeader || !Bearer.Equals(header?.Scheme, StringComparison.OrdinalIgnoreCase))
        {
            return AuthenticateResult.NoResult();
        }

        var key = await keys.FindAsync(header.Parameter ?? "", Context.RequestAborted);
        return key is null ? AuthenticateResult.NoResult() : Caller(key.Role, key.ChargerId);
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Bearer;
        return Results
            .Problem(
                "Send a valid key as 'Authorization: Bearer <key>'.",
                statusCode: StatusCodes.Status401Unauthorized
            )
            .ExecuteAsync(Context);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties) =>
        Results
            .Problem(
                $"A {Context.User.FindFirstValue(ClaimTypes.Role)} key may not do this.",
                statusCode: StatusCodes.Status403Forbidden
            )
            .ExecuteAsync(Context);

    private static AuthenticateResult Caller(KeyRole role, string? chargerId)
    {
        var identity = new ClaimsIdentity([new(ClaimTypes.Role, role.Name())], Bearer);
        identity.AddClaims(chargerId is null ? [] : [new(Policies.ChargerClaim, chargerId)]);
        return AuthenticateResult.Success(new(new(identity), Bearer));
    }
}
